// The table in docs/products.md. `npm run docs` rewrites it, and a test fails while it is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { listProducts, type ProductInfo } from '#cli/list-products.ts';

export const PRODUCTS_PAGE = 'docs/products.md';
const TABLE = /(?<=<!-- products -->\n).*(?=<!-- end -->)/s;

function rowOf(product: ProductInfo): string {
  const { id, title, formula, fallbacks, parameters, range, unit, encoding, limits, source } = product;
  const shown = (value: unknown): string =>
    JSON.stringify(value, (_, part) => (typeof part === 'number' ? Number(part.toPrecision(7)) : part));
  const formulas = [formula, ...fallbacks].map((text) => `\`${text.replaceAll('|', '\\|')}\``).join(', or else ');
  const settings = Object.entries(parameters).map(([name, value]) => `<br>${name} = ${shown(value)}`);
  const stored = range
    ? `${range.join(' to ')} ${unit ?? ''}, by ${encoding.scale}`.replace(' ,', ',')
    : `float32 ${unit ?? ''}`.trim();
  return `| ${product.default ? `**${id}**` : id}<br>${title} | ${formulas}${settings.join('')} | ${stored} | ${limits} | ${source} |\n`;
}

export async function withProductTable(page: string): Promise<string> {
  const rows = (await listProducts()).map(rowOf).join('');
  return page.replace(
    TABLE,
    () => `| Product | Formula and parameters | Stored | Limits | Source |\n|---|---|---|---|---|\n${rows}`,
  );
}

if (process.argv[1] === import.meta.filename) {
  writeFileSync(PRODUCTS_PAGE, await withProductTable(readFileSync(PRODUCTS_PAGE, 'utf8')));
}
