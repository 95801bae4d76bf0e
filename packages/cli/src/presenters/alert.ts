import type { Alert } from '@verdigrid/methods/alerts/alert';
import { USUAL_PORT } from '@verdigrid/server/serving';
import { print } from '../terminal.ts';

/** Its link is to where `verdigrid serve` usually listens. */
export function showAlert({ text, link }: Alert): void {
  print(`ALERT      ${text}\n           http://127.0.0.1:${USUAL_PORT}${link}`);
}
