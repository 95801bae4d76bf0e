import { Hono } from 'hono';
import { parse, queryValues } from '../http/parameters.ts';
import { type BulletinSource, readBulletin } from './content.ts';
import { BULLETIN_POLICY, bulletinPage } from './page.ts';
import { bulletinSchema } from './requests.ts';

export function bulletinRoutes(source: BulletinSource): Hono {
  return new Hono().get('/', async (c) => {
    const bulletin = await readBulletin(source, parse(bulletinSchema, queryValues(c)));
    return c.html(await bulletinPage(bulletin), 200, { 'content-security-policy': BULLETIN_POLICY });
  });
}
