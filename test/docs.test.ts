import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { listProducts } from '#cli/library.ts';
import { PRODUCTS_PAGE, withProductTable } from '../scripts/product-table.ts';

const read = (path) => readFileSync(path, 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('the product table follows the definitions (npm run docs rewrites it)', async () => {
  expect(read(PRODUCTS_PAGE)).toBe(await withProductTable(read(PRODUCTS_PAGE)));
});

test("the config page's examples are valid", async () => {
  const examples = [...read('docs/config.md').matchAll(/```json\n(.*?)```/gs)];
  expect(examples).not.toHaveLength(0);
  for (const [, example] of examples)
    await expect(listProducts({ config: JSON.parse(example) })).resolves.not.toHaveLength(0);
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => join(dirname(page), target));
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});
