// COGs made from a header and one tile.

import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { encodeNewTile, tilePixels } from '@verdigrid/core/kernels/tile';
import { pyramidLevels } from '@verdigrid/core/tiff/cog-layout';
import { geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import { cogHeader } from '../../packages/core/src/tiff/cog-header.ts';
import { newFolder } from './folders.ts';

export const described = (side) => ({
  grid: { width: side, height: side, originX: 0, originY: 0, pixelWidth: 10, pixelHeight: -10 },
  crs: geoKeysOfEpsg(32636),
  type: 'int16',
  scale: 0.5,
  offset: 10,
  name: 'поле',
  unit: '</Item> & "m²"',
});
export const tile = encodeNewTile('int16', (blank) => tilePixels(blank).fill(1234));

/** Over 4 GiB long, but a hole on disk: only its header and its last tile are written. */
export function writeHugeCog() {
  const description = described(51_200);
  const lengths = pyramidLevels(description.grid).map(({ tilesAcross, tilesDown }) =>
    new Array(tilesAcross * tilesDown).fill(400_000),
  );
  lengths[0][9999] = tile.length;
  const header = cogHeader(description, lengths);
  const path = join(newFolder(), 'huge.tif');
  const file = openSync(path, 'w');
  writeSync(file, header);
  writeSync(file, tile, 0, tile.length, header.length + (lengths.flat().length - 1) * 400_000);
  closeSync(file);
  return { path, header };
}
