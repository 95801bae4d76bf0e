import { intern } from '../arrays.ts';
import type { Band, SceneData } from '../sensors/scene.ts';
import type { SampleType } from '../tiff/image.ts';
import { describeReading, isSameReading, type Reading } from './reading.ts';

/** What the metadata says of some bands that are stored alike. */
export interface Claim extends Pick<Band, 'usual' | 'configured'>, Pick<SceneData, 'esaOffset'> {
  stated: Reading;
  type: SampleType;
  /** Whether a quality layer tells cloud from ground. */
  isMasked: boolean;
}

/** Plain needs no more pixels, and likely might change with more. Uncertain is a guess, of which the result warns. */
export type Confidence = 'plain' | 'likely' | 'uncertain';

export interface Verdict {
  /** Those that are left. Unless there is just one, the scene is refused. */
  readings: Reading[];
  reasons: string[];
  confidence: Confidence;
}

/** The distinct readings that keep to what the config gives. */
export function allowedReadings(readings: readonly (Reading | false | undefined)[], { configured }: Claim): Reading[] {
  const distinct: Reading[] = [];
  for (const reading of readings) {
    if (!reading) continue;
    const { scale = reading.scale, offset = reading.offset } = configured ?? {};
    if (scale === reading.scale) intern(distinct, { scale, offset }, isSameReading);
  }
  return distinct;
}

/** Where the stated reading is impossible for the reason `fault`, and `left` are the others that are possible. */
export function overrule({ stated, configured }: Claim, fault: string, left: Verdict): Verdict {
  if (configured?.scale !== undefined && left.readings.length !== 1)
    return { readings: [stated], reasons: [], confidence: 'likely' };
  const impossible = `Read as ${describeReading(stated)}, ${fault}.`;
  const [only, second] = left.readings;
  const outcome = only && !second ? [`The only possible reading is ${describeReading(only)}.`] : [];
  return { ...left, reasons: [[impossible, ...outcome].join(' '), ...left.reasons] };
}
