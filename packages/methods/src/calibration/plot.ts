// A fit and its residuals, side by side, as SVG.
import { at, extent, range } from '@verdigrid/core/arrays';
import { escapeXml } from '@verdigrid/core/xml';
import { scaleLinear } from 'd3-scale';
import type { Calibration } from './calibrate.ts';
import { firstPredictor, type Sample } from './fit.ts';

type Point = readonly [number, number];

interface Panel {
  labels: [x: string, y: string];
  points: Point[];
  line: Point[];
}

const [PANEL_WIDTH, HEIGHT] = [460, 420];
const MARGIN = { left: 62, right: 22, top: 70, bottom: 52 };

const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escapeXml(content.replace(/\p{Cc}/gu, ' '))}</text>`;

function drawPanel({ labels, points, line }: Panel, index: number): string {
  const [left, right, bottom] = [MARGIN.left, PANEL_WIDTH - MARGIN.right, HEIGHT - MARGIN.bottom];
  const all = [...points, ...line];
  const x = scaleLinear(extent(all.map((point) => point[0])), [left, right]).nice(6);
  const y = scaleLinear(extent(all.map((point) => point[1])), [bottom, MARGIN.top]).nice(6);
  const place = ([a, b]: Point): string[] => [x(a).toFixed(1), y(b).toFixed(1)];
  return [
    `<g transform="translate(${index * PANEL_WIDTH})" text-anchor="middle">`,
    ...x
      .ticks(6)
      .map(
        (tick) =>
          `<path d="M${x(tick)} ${MARGIN.top}V${bottom}" stroke="#e6e8e6"/>${text(x(tick), bottom + 18, x.tickFormat(6)(tick))}`,
      ),
    ...y
      .ticks(6)
      .map(
        (tick) =>
          `<path d="M${left} ${y(tick)}H${right}" stroke="#e6e8e6"/>${text(left - 8, y(tick) + 4, y.tickFormat(6)(tick), 'text-anchor="end"')}`,
      ),
    ...points.map(place).map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="#1b7837" fill-opacity="0.45"/>`),
    `<polyline points="${line.map(place).join(' ')}" fill="none" stroke="#762a83" stroke-width="2"/>`,
    text((left + right) / 2, HEIGHT - 12, labels[0], 'font-size="13"'),
    text(-(MARGIN.top + bottom) / 2, 18, labels[1], 'font-size="13" transform="rotate(-90)"'),
    '</g>',
  ].join('\n');
}

/** With several predictors, the left panel has the fitted values across. */
export function drawCalibration(
  samples: readonly Sample[],
  calibration: Calibration,
  names: readonly string[],
  response: string,
): string {
  const { method, fit, fitted, crossValidated, heldOut } = calibration;
  const predicted = samples.map(({ x }) => fit.predict(x));
  const isCurve = names.length === 1;
  const across = isCurve ? samples.map(firstPredictor) : predicted;
  const [low, high] = extent(across);
  const judged = heldOut ?? predicted;
  const panels: Panel[] = [
    {
      labels: [isCurve ? at(names, 0) : `fitted ${response}`, response],
      points: samples.map(({ y }, i) => [at(across, i), y]),
      line: range(0, 101)
        .map((step) => low + (step * (high - low)) / 100)
        .map((x) => [x, isCurve ? fit.predict([x]) : x]),
    },
    {
      labels: [`${heldOut ? 'cross-validated' : 'fitted'} ${response}`, 'error: predicted - observed'],
      points: samples.map(({ y }, i) => [at(judged, i), at(judged, i) - y]),
      line: extent(judged).map((x) => [x, 0]),
    },
  ];
  const scores = Object.entries({ Fitted: fitted, 'Cross-validated': crossValidated }).flatMap(([name, scored]) =>
    scored ? `${name}: R² ${scored.r2?.toFixed(3) ?? '-'}, RMSE ${scored.rmse.toPrecision(3)}.` : [],
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * PANEL_WIDTH} ${HEIGHT}" width="${2 * PANEL_WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="11" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(MARGIN.left, 26, `${response} = ${fit.equation(names)}`.replace(/^(.{115}).+/s, '$1…'), 'font-size="14"'),
    text(MARGIN.left, 47, `${method}, ${fitted.n} rows. ${scores.join(' ')}`, 'font-size="12" fill="#555"'),
    ...panels.map(drawPanel),
    '</svg>\n',
  ].join('\n');
}
