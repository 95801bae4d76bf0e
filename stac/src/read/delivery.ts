import * as z from 'zod';
import { decodeJson } from '#core/input/text.ts';
import type { SourceItem } from '#core/sensors/source-item.ts';
import { withoutSecrets } from '#core/storage/http.ts';
import type { Reader } from '#core/storage/storage.ts';
import { parseItem } from './item.ts';

/** An item, or where to find it, or both: then `href` is the base of the item's relative hrefs. */
export const deliverySchema = z.object({ href: z.string().optional(), item: z.unknown().optional() });
export type Delivery = z.infer<typeof deliverySchema>;

/** One scene of an input. A fault in reading it stays with it, so that the others go on. */
export interface Entry {
  /** For messages, until its id is known. */
  name: string;
  delivery: Delivery;
  read(): Promise<SourceItem>;
}

export function nameOf({ href, item }: Delivery): string {
  const id = (item as { id?: unknown } | undefined)?.id;
  return typeof id === 'string' && id ? id.slice(0, 200) : withoutSecrets(href ?? 'the item');
}

/** Fetches the item if need be, so that later steps all see the same one. */
export async function fetchDelivery(reader: Reader, delivery: Delivery): Promise<Delivery> {
  const { href, item } = delivery;
  if (item !== undefined || href === undefined) return delivery;
  return { href, item: decodeJson((await reader.read(href)).bytes, withoutSecrets(href)) };
}

export function entryOf(reader: Reader, delivery: Delivery, name: string = nameOf(delivery)): Entry {
  return {
    name,
    delivery,
    read: async () => parseItem((await fetchDelivery(reader, delivery)).item, delivery.href, name),
  };
}
