import { PERCENTILES } from '../../sensors/band-names.ts';
import { flagClasses, type ProductDefinition } from '../definition.ts';
import { STUDIES } from './studies.ts';

const MEASURED = { ramp: 'viridis', isStretchedToFit: true, source: STUDIES.lidar } as const;
const HEIGHT = {
  ...MEASURED,
  unit: 'm',
  range: [0, 300],
  precision: 0.01,
  display: [0, 35],
  isStretchedToFit: false,
} as const;

function ofCanopy(statistic: string, title: string): ProductDefinition {
  return {
    id: `height-${statistic}`,
    title: `${title} of the canopy's heights`,
    description: 'Of the returns from over 1.3 m above the ground. It is 0 where there are none.',
    formula: `lidar_${statistic}`,
    ...HEIGHT,
    limits: 'Roofs and wires count as canopy.',
  };
}

export const LIDAR: readonly ProductDefinition[] = [
  {
    id: 'canopy-height',
    title: 'Canopy height',
    description: "The cell's highest return, above the ground.",
    formula: 'lidar_top',
    flags: { formula: '!count(lidar_top)', classes: flagClasses('Measured', 'Too few returns: choose coarser cells') },
    ...HEIGHT,
    limits: 'Sparse points miss the tops of trees. Noise that is not classified as such counts.',
  },
  {
    id: 'lai-lidar',
    title: 'Leaf area index from lidar',
    description: "Effective leaf area, from the share of the returns that reach the ground, by Beer's law.",
    formula: '-ln(max(lpi, 0.0001)) / k',
    parameters: { k: 0.5 },
    flags: {
      formula: 'lpi == 0',
      classes: flagClasses('Measured', 'No return reached the ground, so it is held at 10'),
    },
    unit: 'm²/m²',
    range: [0, 10],
    ramp: 'ylgn',
    caveat: { text: 'uncalibrated: its k is that of randomly turned leaves', until: ['k'] },
    zonal: { totals: { leaf_area_ha: 1 } },
    limits: 'Counts wood as leaf. A cell with few returns from the ground reads high: coarser cells are steadier.',
    source: "Beer's law",
  },
  {
    id: 'lai-lidar-pine',
    title: 'Leaf area index from lidar, as fitted to Polish pine',
    description: "The study's regression, as it is printed.",
    formula:
      '-1.14 + 3.31 * lpi + 0.38 * height_std / height_min - 0.00766 * height_p25 - 0.02 * height_p50 - 0.14 * height_p75',
    unit: 'm²/m²',
    range: [-30, 30],
    ...MEASURED,
    limits: 'It rises with openness, and goes negative for tall stands. Fit your own instead.',
  },
  {
    id: 'canopy-cover',
    title: 'Canopy cover',
    description: 'The share of the first returns that come from over 1.3 m.',
    formula: 'lidar_cover',
    range: [0, 1],
    ramp: 'ylgn',
    limits: 'Reads high at wide scan angles.',
    source: STUDIES.lidar,
  },
  {
    id: 'lpi',
    title: 'Laser penetration index',
    description: 'Returns from the ground, as a share of those from the ground and the canopy.',
    formula: 'lidar_lpi',
    range: [0, 1],
    ramp: 'viridis',
    limits: 'Depends on the scanner, and on how strictly the ground was classified.',
    source: STUDIES.lidar,
  },
  ofCanopy('mean', 'Mean'),
  ofCanopy('min', 'Least'),
  { ...ofCanopy('std', 'Standard deviation'), display: [0, 10] },
  {
    ...ofCanopy('cv', 'Coefficient of variation'),
    formula: 'lidar_mean > 0 ? lidar_std / lidar_mean : 0',
    unit: undefined,
    range: [0, 6],
    display: [0, 1],
    precision: 0.0001,
  },
  ...PERCENTILES.map((percent) => ofCanopy(`p${percent}`, `${percent}th percentile`)),
  {
    id: 'point-count',
    title: 'Returns in the cell',
    description: 'All returns but noise.',
    formula: 'lidar_count',
    ...MEASURED,
    limits: "Cells on a file's edge are only partly covered.",
  },
  {
    id: 'point-density',
    title: 'Density of returns',
    description: 'The same, for a square metre.',
    formula: 'lidar_density',
    unit: '1/m²',
    ...MEASURED,
    limits: 'Doubles where flight lines overlap.',
  },
  {
    id: 'terrain',
    title: 'Height of the ground',
    description: "At the cell's centre, from the ground's returns, in the file's own datum.",
    formula: 'lidar_terrain',
    unit: 'm',
    ...MEASURED,
    limits: 'Runs straight across ground that no return reached.',
  },
];
