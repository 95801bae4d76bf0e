import { dayAfter } from '@verdigrid/core/days';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { expect, test } from 'vitest';
import { newFolder } from '../../../../test/support/folders.ts';
import { raiseAlerts } from './alerts.ts';

const RULE = { zones: 'districts', product: 'vci', below: 30, share: 0.25, withinDays: 60 };
const today = new Date().toISOString().slice(0, 10);

/** A look is its days ago, the share in drought, the share that was seen, the rule's bound and its hour. */
function watcher() {
  const catalog = new FolderStorage(newFolder());
  const sent = [];
  const keep = async ({ datetime }) => sent.push((Date.parse(today) - Date.parse(datetime)) / 86_400_000);
  const look = ([ago, share, seen = 1, below = 30, hour = 0], send = keep) => {
    const row = {
      zone: 'a',
      name: 'A',
      datetime: `${dayAfter(today, -ago)}T0${hour}:00:00Z`,
      valid_share: seen,
      mean: 20,
    };
    return raiseAlerts(catalog, 'dry', { ...RULE, below }, [{ row, share }], send);
  };
  return { sent, look };
}

test.each([
  [
    'a long drought is one event',
    [
      [30, 0.5],
      [20, 0.6],
      [10, 0.3],
    ],
    [30],
  ],
  [
    'one after a recovery is another',
    [
      [30, 0.5],
      [20, 0.1],
      [10, 0.3],
    ],
    [30, 10],
  ],
  [
    'cloud is no recovery',
    [
      [30, 0.5],
      [20, 0.1, 0.2],
      [10, 0.3],
    ],
    [30],
  ],
  [
    'a period made again is no new event',
    [
      [20, 0.5],
      [20, 0.1],
      [20, 0.5],
    ],
    [20],
  ],
  [
    'a late scene can open one',
    [
      [20, 0.1],
      [20, 0.5],
    ],
    [20],
  ],
  [
    'the green tile of a zone, coming first, is no recovery',
    [
      [30, 0.38],
      [20, 0, 0.62],
      [20, 0.38],
      [10, 0, 0.62],
      [5, 0.38],
    ],
    [30],
  ],
  [
    'nor is it where the dry tile is small',
    [
      [30, 0.26],
      [20, 0.24, 0.97],
      [20, 0.26],
    ],
    [30],
  ],
  [
    'a tile that was taken earlier in its pass still counts',
    [
      [20, 0, 0.6, 30, 9],
      [20, 0.4, 1, 30, 0],
    ],
    [20],
  ],
  [
    'an event that a corrected scene disproves hides no later one',
    [
      [20, 0.5],
      [20, 0],
      [10, 0.5],
    ],
    [20, 10],
  ],
  [
    'an edited rule starts afresh',
    [
      [20, 0.5],
      [20, 0.5, 1, 20],
    ],
    [20, 20],
  ],
  [
    'history raises nothing',
    [
      [400, 0.9],
      [10, 0],
      [20, 0.9],
    ],
    [],
  ],
])('%s', async (_, looks, expected) => {
  const { sent, look } = watcher();
  for (const one of looks) await look(one);
  expect(sent).toEqual(expected);
});

test('an alert that could not be sent is sent by one of the retries, though they race', async () => {
  const { sent, look } = watcher();
  await expect(look([5, 1], () => Promise.reject(new Error('down')))).rejects.toThrow('down');
  await Promise.all([1, 2, 3, 4].map(() => look([5, 1])));
  expect(sent).toEqual([5]);
});
