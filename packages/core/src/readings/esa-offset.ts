// Whether Sentinel-2's numbers still carry ESA's offset. docs/reflectance.md gives the reasoning.
// Throughout, `ground` is the reflectance that the pixels would have with the offset taken out.

import { median, range } from '../arrays.ts';
import { toSignificant } from '../rounding.ts';
import { BOA_OFFSET } from '../sensors/sentinel2.ts';
import type { Reading } from './reading.ts';
import type { Sample } from './sample.ts';
import type { Confidence, Verdict } from './verdict.ts';

/** How far below 0 atmospheric correction may overshoot, by the near infrared: on lit land, in shadow, and on water. */
const OVERSHOOT = [
  { nirAbove: 0.15, lowest: -0.01 },
  { nirAbove: 0.05, lowest: -0.025 },
];
/** Overruling the metadata takes more than settling what it leaves open: darker pixels, and a larger share. */
const TOO_DARK = { toOverrule: { lowest: -0.05, share: 0.01 }, toSettle: { lowest: -0.015, share: 0.001 } };
/** With so many pixels below 0 as they stand, the offset has been taken out twice. */
const TWICE_SHARE = 0.25;

/** By how much nir exceeds red, which no offset changes. */
const LEAF_CONTRAST = { green: 0.15, closed: 0.25 };
const GREEN_SHARE = 0.01;
/** A closed canopy is dark in red, and evenly so. Haze is patchy. */
const CANOPY = { pixels: 50, share: 0.05, red: [0.005, 0.08], spread: 0.035 } as const;
/** Haze brightens blue more than red. An offset brightens both alike. */
const HAZY_BLUE_EXCESS = 0.005;
/** By how much red exceeds blue on soil and sand. */
const BARE_RED_EXCESS = 0.03;

const LIFTED = 'nothing is dark, not even green vegetation';

/** In the band that has most. */
function shareTooDark(ground: Sample, lowest: number): number {
  const nir = ground.reader('nir');
  const floor = (pixel: number): number =>
    Math.max(lowest, OVERSHOOT.find(({ nirAbove }) => nir(pixel) > nirAbove)?.lowest ?? lowest);
  const shares = ground.names.map((name) => {
    const band = ground.reader(name);
    return ground.count((pixel) => band(pixel) < floor(pixel)) / ground.measured(name);
  });
  return Math.max(0, ...shares);
}

function leaves(ground: Sample, contrast: number): Sample {
  const [red, nir] = [ground.reader('red'), ground.reader('nir')];
  return ground.where((pixel) => nir(pixel) - red(pixel) > contrast);
}

/** Whether there is a closed canopy, and it is as dark as one. */
function hasDarkCanopy(ground: Sample): boolean {
  const canopy = leaves(ground, LEAF_CONTRAST.closed);
  const [dark, typical] = [canopy.percentile('red', 10), canopy.percentile('red', 50)];
  return (
    canopy.size >= Math.max(CANOPY.pixels, CANOPY.share * ground.measured('red')) &&
    dark >= CANOPY.red[0] &&
    dark <= CANOPY.red[1] &&
    typical - dark <= CANOPY.spread
  );
}

function hasDarkLeaves(ground: Sample): boolean {
  const green = leaves(ground, LEAF_CONTRAST.green);
  return green.size >= GREEN_SHARE * ground.measured('red') && green.percentile('red', 10) < -BOA_OFFSET;
}

/** Nothing, where there is no blue to tell by. */
function isHazy(plants: Sample): boolean | undefined {
  const [blue, red] = [plants.reader('blue'), plants.reader('red')];
  const excess = range(0, plants.size)
    .map((pixel) => blue(pixel) - red(pixel))
    .filter(Number.isFinite);
  return excess.length > 0 ? median(excess) >= HAZY_BLUE_EXCESS : undefined;
}

/** Enough to bear the metadata out. It needs no blue band. */
function leavesShowOffset(ground: Sample): boolean {
  return hasDarkLeaves(ground) && !isHazy(leaves(ground, LEAF_CONTRAST.green));
}

/** Enough to overrule the metadata, so blue must rule haze out. */
function canopyShowsOffset(ground: Sample): boolean {
  return hasDarkCanopy(ground) && isHazy(leaves(ground, LEAF_CONTRAST.closed)) === false;
}

/** Soil and sand brighten from blue to red to the near infrared. Cloud, haze, snow and water do not. */
function isBare(ground: Sample): boolean {
  const [blue = 0, red = 0, nir = 0] = ['blue', 'red', 'nir'].map((name) => ground.percentile(name, 50));
  return red - blue > BARE_RED_EXCESS && nir > red;
}

function darkEvidence(share: number): string {
  return `${toSignificant(100 * share, 2)} % of the sampled pixels are too dark to carry ${BOA_OFFSET}`;
}

/** An offset, and why. It is the metadata's own where there is no `evidence`. */
interface Choice {
  offset: number;
  confidence: Confidence;
  evidence?: string;
}

/** The metadata says that the pixels carry the offset. */
function checkCarried(ground: Sample): Choice {
  const { lowest, share } = TOO_DARK.toOverrule;
  const dark = shareTooDark(ground, lowest);
  // Under a canopy that is right as it is, the pixels below 0 are the correction's own errors.
  if (dark >= share && !hasDarkCanopy(ground)) return { offset: 0, confidence: 'likely', evidence: darkEvidence(dark) };
  return { offset: BOA_OFFSET, confidence: leavesShowOffset(ground) ? 'plain' : 'likely' };
}

/** The metadata says that the offset is out, though the baseline has it. */
function checkRemoved(ground: Sample): Choice {
  const asStated = ground.map((values) => values.map((value) => value - BOA_OFFSET));
  const negative = shareTooDark(asStated, TOO_DARK.toOverrule.lowest);
  if (negative >= TWICE_SHARE) {
    const evidence = `${toSignificant(100 * negative, 2)} % of the sampled pixels are below 0, so ${BOA_OFFSET} was taken out twice`;
    return { offset: -BOA_OFFSET, confidence: 'likely', evidence };
  }
  const dark = shareTooDark(ground, TOO_DARK.toSettle.lowest);
  const hasCanopy = hasDarkCanopy(ground);
  // Under haze, some ground is clearer than the rest.
  if (dark >= TOO_DARK[hasCanopy ? 'toOverrule' : 'toSettle'].share)
    return { offset: 0, confidence: hasCanopy ? 'likely' : 'plain' };
  if (canopyShowsOffset(ground))
    return { offset: BOA_OFFSET, confidence: 'likely', evidence: `${LIFTED}, so the pixels still carry it` };
  if (!hasDarkLeaves(ground)) return { offset: 0, confidence: 'likely' };
  const evidence = `${LIFTED}. That may be haze or ESA's offset, so this is uncertain`;
  return { offset: 0, confidence: 'uncertain', evidence };
}

/** The metadata leaves it open. Gives nothing where the pixels do too, and no weather explains that. */
function settle(ground: Sample, isClear: boolean): Choice | undefined {
  const { lowest, share } = TOO_DARK.toSettle;
  const dark = shareTooDark(ground, lowest);
  const isOutweighed = canopyShowsOffset(ground);
  if (dark >= share && !isOutweighed) return { offset: 0, confidence: 'likely', evidence: darkEvidence(dark) };
  if (isOutweighed || leavesShowOffset(ground))
    return { offset: BOA_OFFSET, confidence: 'likely', evidence: `${LIFTED}, so the pixels still carry it` };
  if (isClear && isBare(ground)) return undefined;
  return { offset: BOA_OFFSET, confidence: 'uncertain', evidence: 'no clear ground shows it, so this is uncertain' };
}

/** `isOpen` says that the metadata leaves the offset open, and `isClear` that the sample is not cloud or snow. */
export function judgeEsaOffset(
  sample: Sample,
  { scale, offset }: Reading,
  { isOpen, isClear }: { isOpen: boolean; isClear: boolean },
): Verdict {
  const ground = sample.map((values) => values.map((stored) => stored * scale + BOA_OFFSET));
  const choice = isOpen ? settle(ground, isClear) : offset === 0 ? checkRemoved(ground) : checkCarried(ground);
  if (!choice) {
    return {
      readings: [0, BOA_OFFSET].map((either) => ({ scale, offset: either })),
      reasons: [
        'The metadata leaves the offset open, and the ground is bare and bright, with nothing dark to show it.',
      ],
      confidence: 'uncertain',
    };
  }
  const { evidence, confidence } = choice;
  if (!evidence) return { readings: [{ scale, offset }], reasons: [], confidence };
  const metadata = isOpen ? 'leaves it open, and' : `gives ${toSignificant(offset, 3)}, but`;
  return {
    readings: [{ scale, offset: choice.offset }],
    reasons: [`Offset ${choice.offset}: the metadata ${metadata} ${evidence}.`],
    confidence,
  };
}
