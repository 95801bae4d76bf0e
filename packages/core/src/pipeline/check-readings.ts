// Holds the metadata of the bands that a plan reads against their pixels, and decides how each is read.
import { at, groupBy } from '../arrays.ts';
import { allFinished } from '../async.ts';
import { CorruptRasterError, InvalidInputError, isUnreadable } from '../errors.ts';
import { fingerprint } from '../fingerprint.ts';
import { fullRect, pixelCount } from '../geo/grid.ts';
import { type Finding, judgeSample } from '../readings/judge.ts';
import { findQuantity } from '../readings/quantities.ts';
import {
  type Decision,
  type Decisions,
  describeReading,
  type OpenBand,
  sampleType,
  statedReading,
} from '../readings/reading.ts';
import type { Sample } from '../readings/sample.ts';
import type { Claim } from '../readings/verdict.ts';
import { bandOnDate } from '../sensors/band-names.ts';
import type { Scene } from '../sensors/scene.ts';
import { crsIdentity } from '../tiff/geokeys.ts';
import { rasterBand } from '../tiff/raster.ts';
import type { BandOpener } from './inputs.ts';
import { ALGORITHM_VERSION, identifyBand } from './recipes.ts';
import { BandSampler, holdsData, qualityBandNames } from './sample-bands.ts';
import type { ScanContext } from './scan-tiles.ts';

/** The bands that speak for all reflectance that is stored like them, whatever the products. Each has its stand-ins. */
const WITNESSES = { blue: ['blue'], red: ['red'], nir: ['nir', 'nir08'] };
/** How many patches are read. Two of three bands are under 3 % of a full scene's ndvi. A doubt is worth a longer look. */
const PATCHES = { plain: 1, likely: 2, uncertain: 8 };
/** In a smaller scene, the longer look costs little. */
const LARGE_SCENE_PIXELS = 2048 ** 2;

type Witness = [role: string, band: OpenBand];

interface Group {
  key: string;
  decision: Decision;
  bands: OpenBand[];
}

interface Check {
  context: ScanContext;
  scene: Scene;
  open: BandOpener;
}

function storageKey(open: OpenBand): string {
  const { band, raster } = open;
  const { scale, offset } = band.configured ?? {};
  return JSON.stringify([statedReading(open), sampleType(open), scale, offset, crsIdentity(raster.crs)]);
}

/** A band that no product reads need not have been downloaded. */
async function findWitnesses({ scene, open }: Check): Promise<Witness[]> {
  const found = Object.entries(WITNESSES).map(async ([role, names]): Promise<Witness[]> => {
    const name = names.find((candidate) => scene.bands.get(candidate)?.kind === 'reflectance') ?? '';
    const band = scene.bands.get(name);
    try {
      const opened = band && (await open(name, band));
      // That throws for a band with no scale.
      return opened && statedReading(opened) ? [[role, opened]] : [];
    } catch (error) {
      if (isUnreadable(error)) return [];
      throw error;
    }
  });
  return (await Promise.all(found)).flat();
}

/** A file that declares 0 is padded with 0. So are ESA's JPEG 2000 files, whose tiles are slow to decode. */
function mayHidePadding({ band, raster }: OpenBand): boolean {
  return raster.nodata !== 0 && !rasterBand(raster, band.index).image.format.jpeg2000;
}

async function examine({ context, scene, open }: Check, bands: Map<string, OpenBand>, claim: Claim): Promise<Finding> {
  const names = qualityBandNames(scene);
  const quality = await Promise.all(
    [...scene.bands].flatMap(([name, band]) => (names.includes(name) ? open(name, band) : [])),
  );
  const sampler = new BandSampler(context, scene, bands, quality);
  const isLarge = pixelCount(fullRect(sampler.grid)) > LARGE_SCENE_PIXELS;
  let finding: Finding = { readings: [claim.stated], reasons: [], confidence: 'likely' };
  let sample: Sample | undefined;
  let patches = 0;
  for await (const patch of sampler.patches()) {
    sample = sample?.joinedWith(patch) ?? patch;
    patches += Number(holdsData(patch));
    finding = judgeSample(sample, claim);
    const isInDoubt = finding.readings.length !== 1 || (!isLarge && finding.confidence !== 'plain');
    if (patches >= PATCHES[isInDoubt ? 'uncertain' : finding.confidence]) break;
  }
  if (claim.configured?.nodata !== undefined) return { ...finding, fill: undefined };
  const looksFurther = finding.fill === undefined && [...bands.values()].some(mayHidePadding);
  return looksFurther ? { ...finding, fill: await sampler.cornerFill() } : finding;
}

function refuse({ id, configName = id }: Scene, { name, band }: OpenBand, { readings, reasons }: Finding): never {
  const isReflectance = band.kind === 'reflectance';
  const key = `sensors.${configName}${isReflectance ? '' : `.bands.${name}`}`;
  const choice =
    readings.length > 0
      ? `Both ${readings.map(describeReading).join(' and ')} are possible. Give the right one`
      : 'No usual scale and offset fit either. Give the right "scale" and "offset"';
  const alone = configName === id ? '' : ", or under the scene's id for it alone";
  throw new InvalidInputError(
    `${id}: its ${isReflectance ? 'reflectance' : name} cannot be read with certainty. ${reasons.join(' ')} ${choice} as ${key} in the config${alone}.`,
  );
}

async function decide(check: Check, bands: Map<string, OpenBand>, kept: Decision | undefined): Promise<Decision> {
  const { scene } = check;
  const first = at([...bands.values()], 0);
  const { kind, usual, configured } = first.band;
  const esaOffset = kind === 'reflectance' ? scene.esaOffset : undefined;
  const isMasked = qualityBandNames(scene).length > 0;
  const claim = { stated: statedReading(first), type: sampleType(first), usual, configured, esaOffset, isMasked };
  const files = await Promise.all([...bands.values()].map(({ band }) => identifyBand(band)));
  const hash = fingerprint([ALGORITHM_VERSION, claim, files]);
  if (kept?.hash === hash) return kept;

  const finding = await examine(check, bands, claim);
  const { readings, fill } = finding;
  if (readings.length !== 1) refuse(scene, first, finding);
  const reading = at(readings, 0);
  const subject = kind === 'reflectance' ? 'Reflectance' : first.name;
  const isConfigured = (configured?.scale ?? configured?.offset) !== undefined;
  const unchallenged = isConfigured
    ? `${subject} is read as ${describeReading(reading)}, by the config.`
    : claim.stated.offset === usual?.offset && esaOffset?.reason;
  const reasons = [
    ...(finding.reasons.length > 0 ? finding.reasons : [unchallenged]),
    fill !== undefined && `${subject}: ${fill} is taken for fill, though nothing declares it.`,
  ];
  const isUncertain = finding.confidence === 'uncertain' || undefined;
  return { ...reading, hash, fill, reasons: reasons.filter((reason) => typeof reason === 'string'), isUncertain };
}

/** `label` gives a band's name among `bands`, which on one date of a stack is not its name in the scene. */
async function checkScene(
  check: Check,
  bands: readonly OpenBand[],
  label: (name: string) => string,
  kept: Decisions,
): Promise<Group[]> {
  const measured = [...check.scene.bands].flatMap(([name, band]) => {
    const isChecked = band.kind === 'reflectance' || (band.kind === 'measure' && findQuantity(name));
    const used = isChecked && bands.find((open) => open.name === label(name));
    return used ? [{ used, own: { ...used, name, band } }] : [];
  });
  const decideBy = (witnesses: readonly Witness[]): Promise<Group[]> => {
    const judged = measured.map(({ used, own }) => {
      const alike = witnesses.filter(
        ([, open]) => own.band.kind === 'reflectance' && storageKey(open) === storageKey(own),
      );
      return { used, sampled: new Map(alike.length > 0 ? alike : [[own.name, own]]) };
    });
    const groups = groupBy(judged, ({ sampled }) => [...sampled.values()].map(({ name }) => label(name)).join(' '));
    const decided = [...groups].map(async ([key, members]) => ({
      key,
      decision: await decide(check, at(members, 0).sampled, kept[key]),
      bands: members.map(({ used }) => used),
    }));
    return allFinished(decided);
  };

  const witnesses = measured.some(({ own }) => own.band.kind === 'reflectance') ? await findWitnesses(check) : [];
  const needed = witnesses.filter(([, { raster }]) => measured.some(({ used }) => used.raster === raster));
  try {
    return await decideBy(witnesses);
  } catch (error) {
    // Damage in a band that no product reads does not fail the scene.
    if (error instanceof CorruptRasterError && needed.length < witnesses.length) return decideBy(needed);
    throw error;
  }
}

/** Gives the bands with their decisions. One that is `kept` from an earlier run is not made again. */
export async function checkReadings(
  context: ScanContext,
  open: BandOpener,
  scene: Scene,
  bands: readonly OpenBand[],
  kept: Decisions = {},
): Promise<{ bands: OpenBand[]; decisions: Decisions }> {
  const groups: Group[] = [];
  for (const [date, one] of (scene.dates ?? [scene]).entries()) {
    const label = (name: string): string => (scene.dates ? bandOnDate(name, date) : name);
    groups.push(...(await checkScene({ context, scene: one, open }, bands, label, kept)));
  }
  return {
    bands: bands.map((band) => ({ ...band, decision: groups.find((group) => group.bands.includes(band))?.decision })),
    decisions: Object.fromEntries(groups.map(({ key, decision }) => [key, decision])),
  };
}
