import type { ProductInfo } from '@verdigrid/operations/results';
import { print, table } from '../terminal.ts';

function productRow({
  id,
  aliases,
  title,
  unit,
  range,
  classes,
  encoding,
  caveat,
  default: isDefault,
}: ProductInfo): string[] {
  return [
    id,
    isDefault ? 'yes' : '',
    range?.join(' to ') ?? (classes ? `${classes.length} classes` : encoding.type === 'rgb' ? 'colour' : 'any'),
    unit ?? '',
    [title, ...aliases.map((alias) => `also ${alias}`)].join(', ') + (caveat ? ` (${caveat})` : ''),
  ];
}

export function showProducts(products: readonly ProductInfo[]): void {
  print(table([['ID', 'DEFAULT', 'RANGE', 'UNIT', 'PRODUCT'], ...products.map(productRow)]));
}
