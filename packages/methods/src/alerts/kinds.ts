// The kinds of rule. To add one, list its schema and its detector here.

import * as z from 'zod';
import { fixedBound, fixedBoundSchema } from './fixed-bound.ts';
import { againstHistory, historySchema } from './history/rule.ts';
import type { Detector } from './kind.ts';
import { againstNeighbours, neighboursSchema } from './neighbours/rule.ts';

export const alertRuleSchema = z.discriminatedUnion('against', [fixedBoundSchema, neighboursSchema, historySchema]);

export type AlertRule = z.output<typeof alertRuleSchema>;

export function toDetector(rule: AlertRule): Detector {
  switch (rule.against) {
    case undefined:
    case 'bound':
      return fixedBound(rule);
    case 'neighbours':
      return againstNeighbours(rule);
    case 'history':
      return againstHistory();
  }
}
