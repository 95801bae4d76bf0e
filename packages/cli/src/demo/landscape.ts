// An invented stretch of farmland. Positions are in metres east and south of its north-west corner.
import { at } from '@verdigrid/core/arrays';
import { FARM_FIELDS, farmFieldAt } from './farm.ts';
import { patches, random, smoothStep } from './noise.ts';

export const LANDSCAPE_METRES = 10_800;

export interface Ground {
  surface: 'water' | 'built' | 'soil';
  /** The share of it that leaves cover at their fullest. */
  leaves: number;
  /** The days of the year on which half of them have come, and gone. By default, those of trees and grass. */
  season?: readonly [number, number];
  /** Tree crowns are darker than crops. */
  isWooded: boolean;
  /** From 0 to 1. */
  moisture: number;
  /** The share of its leaves that a failing crop loses. */
  blight?: number;
}

const FARM_METRES = 3000;
const TOWN = { x: 6900, y: 6600, radius: 1050 };
const TREE_SEASON = [112, 285] as const;
const CROPS = {
  winterWheat: { cover: 0.95, season: [85, 188] },
  winterBarley: { cover: 0.9, season: [90, 176] },
  rapeseed: { cover: 0.85, season: [80, 182] },
  sunflower: { cover: 0.85, season: [160, 243] },
  maize: { cover: 0.95, season: [167, 265] },
  soy: { cover: 0.9, season: [175, 252] },
  buckwheat: { cover: 0.7, season: [182, 235] },
  fallow: { cover: 0.04, season: TREE_SEASON },
} as const;
const ROTATION = Object.values(CROPS);

function riverDistance(x: number, y: number): number {
  const course = (along: number): number =>
    3300 + 0.33 * along + 620 * Math.sin(along / 900) + 210 * Math.sin(along / 310 + 1);
  const slope = (course(y + 1) - course(y - 1)) / 2;
  return Math.abs(x - course(y)) / Math.hypot(1, slope);
}

function town(x: number, y: number, fromCentre: number): Ground {
  const [u, v] = [0.94 * x + 0.34 * y, 0.94 * y - 0.34 * x + 9000];
  const isStreet = u % 170 < 18 || v % 120 < 15;
  const isHouse = random(Math.floor(u / 24), Math.floor(v / 24), 7) > 0.25 + 0.5 * fromCentre;
  if (isStreet || isHouse) return { surface: 'built', leaves: 0.04, isWooded: false, moisture: 0 };
  return { surface: 'soil', leaves: 0.6, isWooded: true, moisture: 0.3 };
}

/** Each farm is the land nearest to one scattered point, and lays its fields out at its own angle. */
function nearestFarm(x: number, y: number): { farm: number; toBoundary: number } {
  let nearest = Infinity;
  let second = Infinity;
  let farm = 0;
  for (let cell = 0; cell < 9; cell++) {
    const column = Math.floor(x / FARM_METRES) + (cell % 3) - 1;
    const row = Math.floor(y / FARM_METRES) + Math.floor(cell / 3) - 1;
    const east = x - (column + random(column, row, 1)) * FARM_METRES;
    const south = y - (row + random(column, row, 2)) * FARM_METRES;
    const distance = Math.sqrt(east * east + south * south);
    if (distance < nearest) farm = row * 100 + column;
    second = Math.min(second, Math.max(nearest, distance));
    nearest = Math.min(nearest, distance);
  }
  return { farm, toBoundary: (second - nearest) / 2 };
}

function farmland(x: number, y: number, moisture: number): Ground {
  const { farm, toBoundary } = nearestFarm(x, y);
  if (toBoundary < 8) return { surface: 'built', leaves: 0.1, isWooded: false, moisture: 0 };

  const angle = (random(farm, 0, 3) - 0.5) * 1.2;
  const v = y * Math.cos(angle) - x * Math.sin(angle) + 20_000;
  const block = Math.floor(v / 850);
  if (v % 850 < 22) return { surface: 'soil', leaves: 0.85, isWooded: true, moisture };

  const width = 260 + 520 * random(farm, block, 4);
  const u = x * Math.cos(angle) + y * Math.sin(angle) + 20_000;
  const field = Math.floor(u / width) * 100 + block;
  if (u % width < 10) return { surface: 'soil', leaves: 0.35, isWooded: false, moisture };
  const { cover, season } = at(ROTATION, Math.floor(random(farm, field, 5) * ROTATION.length));
  const leaves = cover * (0.72 + 0.4 * patches(x, y, 260, field));
  const lateness = 14 * (random(farm, field, 8) - 0.5);
  return {
    surface: 'soil',
    leaves: Math.min(1, leaves),
    season: [season[0] + lateness, season[1] + lateness],
    isWooded: false,
    moisture: moisture + 0.25 * random(farm, field, 6),
  };
}

function knownField(x: number, y: number, index: number): Ground {
  const { crop, isFailing } = at(FARM_FIELDS, index);
  const { cover, season } = CROPS[crop];
  return {
    surface: 'soil',
    leaves: cover * (0.84 + 0.06 * random(index, 0, 9) + 0.14 * patches(x, y, 200, index)),
    season,
    isWooded: false,
    moisture: 0.3,
    blight: isFailing ? 0.2 + 0.6 * smoothStep(0.4, 0.6, patches(x, y, 190, 60)) : 0,
  };
}

export function groundAt(x: number, y: number): Ground {
  const field = farmFieldAt(x, y);
  if (field === 'hedge') return { surface: 'soil', leaves: 0.8, isWooded: true, moisture: 0.3 };
  if (field !== undefined) return knownField(x, y, field);
  const toRiver = riverDistance(x, y);
  if (toRiver < 55) return { surface: 'water', leaves: 0, isWooded: false, moisture: 1 };
  const ragged = patches(x, y, 700, 10);
  const moisture = 0.35 * ragged + 0.4 * smoothStep(1500, 0, toRiver);
  const fromCentre = Math.hypot(x - TOWN.x, y - TOWN.y) / (TOWN.radius * (0.6 + 0.8 * ragged));
  if (fromCentre < 1) return town(x, y, fromCentre);
  if (patches(x, y, 2600, 20) > 0.63)
    return { surface: 'soil', leaves: 0.8 + 0.2 * patches(x, y, 90, 30), isWooded: true, moisture };
  if (toRiver < 520 * ragged)
    return { surface: 'soil', leaves: 0.5 + 0.4 * patches(x, y, 150, 40), isWooded: false, moisture };
  return farmland(x, y, moisture);
}

/** How well things grew in each year, before any drought. */
const VIGOUR: Readonly<Record<number, number>> = { 2021: 1, 2022: 0.74, 2023: 0.88, 2024: 0.93 };
const DROUGHT_YEAR = 2024;

/** From 0 to 1. It spreads from the south-east from June on. */
function droughtAt(x: number, y: number, year: number, day: number): number {
  if (year !== DROUGHT_YEAR || day < 165) return 0;
  const reach = (x + y) / (2 * LANDSCAPE_METRES) + 0.3 * patches(x, y, 3000, 50) + 0.25 * smoothStep(165, 235, day);
  return smoothStep(0.75, 1.1, reach);
}

export function onDay(ground: Ground, x: number, y: number, { year, day }: { year: number; day: number }): Ground {
  const { surface, leaves, season = TREE_SEASON, isWooded, moisture, blight = 0 } = ground;
  const grown = smoothStep(season[0] - 28, season[0] + 28, day) * smoothStep(season[1] + 18, season[1] - 18, day);
  const lost = year === DROUGHT_YEAR ? blight * smoothStep(203, 215, day) : 0;
  const spared = (1 - lost) * (1 - 0.35 * droughtAt(x, y, year, day));
  return {
    surface,
    leaves: leaves * (0.04 + 0.96 * grown) * (VIGOUR[year] ?? 1) * spared,
    isWooded,
    moisture: moisture * (1.2 - 0.5 * smoothStep(100, 230, day)) * spared,
  };
}

const CLOUDY_FROM = 0.72;

/** From 0 for clear sky to 1 for thick cloud. Each seed is another day's weather, and 0 is cloudless. */
export function cloudAt(x: number, y: number, seed: number): number {
  return seed && smoothStep(CLOUDY_FROM, 0.8, patches(x, y, 1500, seed, CLOUDY_FROM));
}
