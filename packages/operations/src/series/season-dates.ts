// Which dates a seasonal analysis takes together.

import { at } from '@verdigrid/core/arrays';
import { dayAfter, localDay } from '@verdigrid/core/days';
import { ANALYSES } from '@verdigrid/methods/series/analyses';
import { type Period, seasonsIn, startYear, yearlySeasons } from '@verdigrid/methods/series/periods';
import type { DataCube } from '../cube/data-cube.ts';
import { dateRange } from '../options/values.ts';
import type { SeasonRequest } from './seasons.ts';

/** The first and the last day on which any grid tile was seen clear, within the request's dates. */
function observedDays(cube: DataCube, request: SeasonRequest): Period | undefined {
  const days = cube
    .gridTiles(request)
    .flatMap(({ bbox }) => cube.scenesOver(request, bbox, dateRange(request)))
    .map(localDay)
    .sort();
  return days.length > 0 ? { from: at(days, 0), to: at(days, days.length - 1) } : undefined;
}

/**
 * Dates that the request leaves open are those of the scenes. `isStanding` rounds them out to whole years instead, so
 * that a result which is kept up to date stays in one item as scenes come.
 */
export function seasonDates(cube: DataCube, request: SeasonRequest, isStanding: boolean): Period[] {
  const observed = observedDays(cube, request);
  if (!observed) return [];
  if (request.season) return yearlySeasons(request.season, observed);

  const { from = isStanding ? `${startYear(observed)}-01-01` : observed.from } = request;
  const yearEnd = (): string | undefined =>
    seasonsIn({ from, to: dayAfter(observed.to, 366) }).find(({ to }) => to >= observed.to)?.to;
  const to = request.to ?? (isStanding ? yearEnd() : undefined) ?? observed.to;
  if (ANALYSES[request.analysis].span === 'record') return [{ from, to }];
  return seasonsIn({ from, to }).filter((season) => season.to >= observed.from && season.from <= observed.to);
}
