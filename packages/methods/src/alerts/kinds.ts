// The kinds of rule. To add one, list its schema and its detector here.

import * as z from 'zod';
import { fixedBound, fixedBoundSchema } from './fixed-bound.ts';
import type { Detector } from './kind.ts';

export const alertRuleSchema = z.discriminatedUnion('against', [fixedBoundSchema]);

export type AlertRule = z.output<typeof alertRuleSchema>;

export function toDetector(rule: AlertRule): Detector {
  switch (rule.against) {
    case undefined:
    case 'bound':
      return fixedBound(rule);
  }
}
