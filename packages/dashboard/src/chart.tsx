import { DAY_MS } from '@verdigrid/core/days';
import { splitAtGaps } from '@verdigrid/methods/standings/gaps';
import { scaleLinear, scaleUtc } from 'd3-scale';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { dateText, dateTickText, HAZE_TEXT, seenText, tickText, valueText } from './format.ts';

const HEIGHT = 170;
const MARGIN = { top: 26, right: 20, bottom: 24, left: 46 };
const PADDING_MS = 3 * DAY_MS;
/** Half the width of a letter of the reading, in pixels. */
const HALF_LETTER = 3.8;

export interface Reading {
  day: string;
  value: number | null;
  class?: string;
  /** It is drawn hollow, and the line passes it by. */
  hazy?: boolean | undefined;
  /** Of a zone. */
  seenShare?: number;
}

interface ChartProps {
  /** Oldest first. */
  readings: readonly Reading[];
  /** Other years, to draw behind on the same days. */
  earlier?: readonly (readonly Reading[])[];
  /** What the neighbours had, to draw as a dashed line. */
  neighbours?: readonly Reading[] | undefined;
  unit: string;
  date: string;
  onPick(day: string): void;
}

/** Works as a slider over the clear observations: a click or an arrow key moves the map to one. */
export function Chart({ readings, earlier = [], neighbours = [], unit, date, onPick }: ChartProps): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [hovered, setHovered] = useState<string>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  const behind = earlier.map((year) =>
    year.flatMap(({ day, value, hazy }) =>
      value === null || hazy ? [] : { year: day.slice(0, 4), time: Date.parse(date.slice(0, 4) + day.slice(4)), value },
    ),
  );
  const typical = neighbours.flatMap(({ day, value }) => (value === null ? [] : { time: Date.parse(day), value }));
  const times = [...readings.map(({ day }) => Date.parse(day)), ...behind.flat().map(({ time }) => time)];
  const x = scaleUtc(
    [Math.min(...times) - PADDING_MS, Math.max(...times) + PADDING_MS],
    [MARGIN.left, width - MARGIN.right],
  );
  const ticks = x.ticks(width / 140).filter((tick) => tick.getUTCHours() === 0);
  const placed = readings.map(({ class: title, ...rest }, item) => ({
    ...rest,
    time: Date.parse(rest.day),
    left: x(new Date(rest.day)),
    title,
    item,
  }));
  const clear = placed.flatMap(({ value, ...rest }) => (value === null ? [] : [{ ...rest, value }]));
  const values = [...clear, ...behind.flat(), ...typical].map(({ value }) => value);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const slack = low === high ? Math.abs(low) / 10 || 1 : 0;
  const y = scaleLinear([low - slack, high + slack], [HEIGHT - MARGIN.bottom - 8, MARGIN.top]).nice(4);
  const levels = clear.some(({ title }) => title) ? [...new Set(values)] : y.ticks(4);
  const base = HEIGHT - MARGIN.bottom;

  const lines = (dots: readonly { time: number; value: number }[]): JSX.Element[] =>
    splitAtGaps(dots).map((run) => (
      <polyline key={run[0]?.time} points={run.map(({ time, value }) => `${x(time)},${y(value)}`).join(' ')} />
    ));

  const current = clear.findLast(({ day }) => day <= (hovered ?? date));
  const reading =
    current &&
    [
      `${dateText(current.day)}: ${current.title ?? valueText(current.value, unit)}`,
      current.seenShare !== undefined && seenText(current.seenShare),
      current.hazy && 'hazy',
    ]
      .filter(Boolean)
      .join(', ');
  const reach = HALF_LETTER * (reading?.length ?? 0);
  const dayAt = ({ clientX }: MouseEvent): string | undefined => {
    const left = clientX - (frame.current?.getBoundingClientRect().left ?? 0);
    return clear.toSorted((a, b) => Math.abs(a.left - left) - Math.abs(b.left - left))[0]?.day;
  };
  function step(event: KeyboardEvent): void {
    const to = {
      ArrowLeft: clear.findLast(({ day }) => day < date),
      ArrowRight: clear.find(({ day }) => day > date),
      Home: clear[0],
      End: clear.at(-1),
    }[event.key];
    if (!to) return;
    event.preventDefault();
    onPick(to.day);
  }

  return (
    <div
      ref={frame}
      class="chart"
      role="slider"
      tabIndex={0}
      aria-label="Observation on the map"
      aria-valuemin={0}
      aria-valuemax={clear.length - 1}
      aria-valuenow={current ? clear.indexOf(current) : 0}
      aria-valuetext={reading}
      title={hovered && current?.hazy ? HAZE_TEXT : undefined}
      onKeyDown={step}
      onClick={(event) => onPick(dayAt(event) ?? date)}
      onPointerMove={(event) => setHovered(dayAt(event))}
      onPointerLeave={() => setHovered(undefined)}
    >
      {width > 0 && (
        <svg width={width} height={HEIGHT} aria-hidden="true">
          {levels.map((tick) => (
            <g key={tick} transform={`translate(0 ${y(tick)})`}>
              <line class="grid" x1={MARGIN.left} x2={width - MARGIN.right} />
              <text x={MARGIN.left - 8} dy="0.33em" text-anchor="end">
                {tickText(tick)}
              </text>
            </g>
          ))}
          {ticks.map((tick) => (
            <text key={tick} x={x(tick)} y={HEIGHT - 5} text-anchor="middle">
              {dateTickText(tick, ticks)}
            </text>
          ))}
          {placed.map(
            ({ item, left, value }) =>
              value === null && <line key={item} class="masked" x1={left} x2={left} y1={base - 3} y2={base + 3} />,
          )}
          {behind.map((dots) => (
            <g key={dots[0]?.year} class="earlier">
              {lines(dots)}
              {dots.map(({ time, value }) => (
                <rect key={time} x={x(time) - 2} y={y(value) - 2} width={4} height={4} />
              ))}
            </g>
          ))}
          <g class="neighbours">{lines(typical)}</g>
          <g class="own">{lines(clear.filter(({ hazy }) => !hazy))}</g>
          {current && <line class="cursor" x1={current.left} x2={current.left} y1={MARGIN.top - 8} y2={base} />}
          {clear.map((dot) => (
            <circle
              key={dot.item}
              class={dot.hazy ? 'hazy' : undefined}
              cx={dot.left}
              cy={y(dot.value)}
              r={dot === current ? 5.5 : 3.5}
            />
          ))}
          {current && (
            <text
              class="reading"
              x={Math.min(width - reach, Math.max(reach, current.left))}
              y="12"
              text-anchor="middle"
            >
              {reading}
            </text>
          )}
        </svg>
      )}
    </div>
  );
}
