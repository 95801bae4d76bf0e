import type { Command } from 'commander';
import { listProducts, type ProductInfo } from '../list-products.ts';
import { print, printJson, table } from '../terminal.ts';

function productRow({ id, title, unit, range, classes, encoding, caveat, default: isDefault }: ProductInfo): string[] {
  return [
    id,
    isDefault ? 'yes' : '',
    range?.join(' to ') ?? (classes ? `${classes.length} classes` : encoding.type === 'rgb' ? 'colour' : 'any'),
    unit ?? '',
    caveat ? `${title} (${caveat})` : title,
  ];
}

export function addProductsCommand(program: Command): void {
  program
    .command('products')
    .description('list the products that can be made')
    .option('--config <file>', "with this config's parameters and formulas")
    .option('--json', 'print JSON, with formulas, parameters, sources and limits of validity')
    .action(async ({ config, json }: { config?: string; json?: boolean }) => {
      const products = await listProducts({ config });
      if (json) printJson(products);
      else print(table([['ID', 'DEFAULT', 'RANGE', 'UNIT', 'PRODUCT'], ...products.map(productRow)]));
    });
}
