import { unwrapBounds } from '@verdigrid/core/geo/antimeridian';
import type { Bounds } from '@verdigrid/core/geo/grid';
import type { DashboardSummary, PatchList, ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { AlertList } from './alert-list.tsx';
import { Controls } from './controls.tsx';
import { Downloads, useScenes } from './downloads.tsx';
import { dateText, periodEnding, periodText } from './format.ts';
import { Header } from './header.tsx';
import { HistoryPanel } from './history-panel.tsx';
import { HoverTip } from './hover-tip.tsx';
import { About, GradeLegend, LegendBar } from './legend.tsx';
import { MapPanel, type Side } from './map-panel.tsx';
import { Failure, Notice } from './notice.tsx';
import { patchesPath, tileJsonPath, tilesPath } from './paths.ts';
import { Standings } from './standings.tsx';
import { useJson } from './use-json.ts';
import { useZoneSet } from './use-zone-set.ts';
import { useView, type View, viewHash } from './view.ts';
import { ZoneMeans } from './zone-means.tsx';
import { ZoneChart } from './zone-page/zone-chart.tsx';
import { ZonePage } from './zone-page/zone-page.tsx';

/** Long enough to cover a country, and to see under most clouds. */
const USUAL_DAYS = 30;

const HINTS = {
  scenes:
    'Each pixel is its latest clear value in the period. Gaps are cloud, or ground to which the product does not apply.',
  periods: 'Gaps were too seldom seen clear, or are ground to which the product does not apply.',
  zones: 'Each zone has the mean of its latest good view in the period. Hazy views are passed over.',
};

interface ExplorerProps extends DashboardSummary {
  products: [ProductSummary, ...ProductSummary[]];
}

function chosenProduct(products: ExplorerProps['products'], { product = 'ndvi', collection }: View): ProductSummary {
  const named = products.filter(({ id }) => id === product);
  return (
    named.find((other) => other.collection === collection) ??
    named[0] ??
    products.find(({ hasCaveat }) => !hasCaveat) ??
    products[0]
  );
}

/** Of the period's scenes, once known. TileJSON spans the world if there are none, or across the antimeridian. */
function useBounds(product: ProductSummary, datetime: string, isNeeded: boolean): readonly number[] | undefined {
  const { data, error } = useJson<{ bounds: number[] }>(isNeeded ? tileJsonPath(product, datetime) : undefined);
  return error || data?.bounds[0] === -180 ? product.bounds : data?.bounds;
}

/** Half as wide and as high again. */
function surroundings(box: Bounds): Bounds {
  const [west, south, east, north] = unwrapBounds(box);
  const [across, down] = [(east - west) / 4, (north - south) / 4];
  return [west - across, Math.max(-85, south - down), east + across, Math.min(85, north + down)];
}

export function Explorer({ products, basemap, hasRules, zoneSets }: ExplorerProps): JSX.Element {
  const [view, change] = useView();
  const [extent, setExtent] = useState<number[]>();
  const product = chosenProduct(products, view);
  const { name: set, hasWater = false } = zoneSets.find(({ name }) => name === view.zones) ?? zoneSets[0] ?? {};
  const { date = product.days.at(-1) ?? '', rescale } = view;
  const days = product.collection ? 1 : (view.days ?? USUAL_DAYS);
  const datetime = periodEnding(date, days);

  const isMeasured = ({ zones }: ProductSummary): boolean => set !== undefined && zones.includes(set);
  const measuredNdvi = products.filter((other) => other.id === 'ndvi' && isMeasured(other));
  const fill = set && (view.fill !== 'mean' || isMeasured(product)) ? view.fill : undefined;
  const ranksByMean = fill === 'mean' || (measuredNdvi.length === 0 && isMeasured(product));
  const zones = useZoneSet({ ...view, set, product, fill, datetime: ranksByMean ? datetime : undefined });
  const { chosen, outlines, standings } = zones;
  const ndvi = measuredNdvi.find(({ collection }) => collection === standings.data?.collection) ?? measuredNdvi[0];
  const charted = isMeasured(product) ? product : ndvi;
  const seenOn = chosen?.standing?.day;
  const patches = useJson<PatchList>(set && seenOn ? patchesPath(set, { zone: chosen.id, date: seenOn }) : undefined);

  const compare = fill ? undefined : view.compare;
  const hasValues = !fill && !product.isPicture;
  const point = hasValues ? view.point : undefined;
  const scenes = useScenes(product, datetime, extent);
  // The map opens on the zones, so it waits for their outlines.
  const awaitsZones = Boolean(set && !outlines.data && !outlines.error);
  const [zoneBox, setBox] = [chosen?.bbox, zones.bounds];
  const aroundZones = useMemo(
    () => (zoneBox ? surroundings(zoneBox) : setBox && unwrapBounds(setBox)),
    [zoneBox, setBox],
  );
  const sceneBounds = useBounds(product, datetime, !view.camera && !aroundZones && !awaitsZones);

  const sideUpTo = (last: string): Side => ({
    label: product.collection ? `From ${dateText(last)}` : periodText(last, days),
    url: fill ? undefined : tilesPath(product, { datetime: periodEnding(last, days), rescale: rescale?.join() }),
  });
  const openZone = (zone: string): void => change({ zones: set, zone, point: undefined, camera: undefined });
  const latestUpTo = product.days.findLast((day) => day <= date) ?? product.days[0];
  const toData = { label: 'Show the data', run: () => change({ camera: undefined, date: latestUpTo }) };
  const shared = { ...view, product: product.id, collection: product.collection, date, days };
  const invitation =
    set && !chosen ? 'Click a zone to open it' : hasValues && !point && "Click the map for a place's history";

  return (
    <div class="explorer">
      <Header link={`${location.origin}/${viewHash(shared)}`} />
      <aside class="side" aria-label="Findings">
        <div class="answer">
          {set && chosen ? (
            <ZonePage
              key={chosen.id}
              {...{ set, date, ndvi, patches, hasRules, hasWater }}
              zone={chosen}
              trueColour={products.find(({ isPicture, collection }) => isPicture && collection === ndvi?.collection)}
              onChange={change}
            />
          ) : (
            <>
              {hasRules && <AlertList />}
              {ranksByMean && (
                <ZoneMeans
                  ranked={zones.means}
                  csv={`${zones.meansPath}&format=csv`}
                  product={product}
                  colourFor={zones.colourFor}
                  onPick={openZone}
                />
              )}
              {!ranksByMean && ndvi && <Standings standings={standings} onPick={openZone} />}
            </>
          )}
        </div>
        <div class="details">
          <About product={product} />
          <Downloads scenes={scenes} />
        </div>
      </aside>
      <main class="stage">
        <Controls
          {...{ products, product, date, days, compare, set, fill }}
          sets={zoneSets.map(({ name }) => name)}
          onChange={change}
        />
        <MapPanel
          shown={sideUpTo(date)}
          compared={compare ? sideUpTo(compare) : undefined}
          bounds={aroundZones ?? sceneBounds}
          basemap={basemap}
          camera={view.camera}
          point={point}
          zones={zones.map}
          chosen={chosen?.id}
          patches={patches.data}
          onMove={(camera, seen) => {
            if (view.camera || !awaitsZones) change({ camera });
            setExtent(seen);
          }}
          onPick={(picked, under) =>
            under === undefined || under === chosen?.id ? change({ point: picked }) : openZone(under)
          }
          tip={(hover) =>
            hover ? (
              <HoverTip
                hover={hover}
                product={hasValues ? product : undefined}
                datetime={datetime}
                describeZone={zones.describe}
              />
            ) : (
              invitation && <span class="chip tip">{invitation}</span>
            )
          }
        >
          {outlines.error && <Failure retry={outlines.retry}>{outlines.error}</Failure>}
          {scenes.data?.length === 0 && !compare && !fill && (
            <Notice action={toData}>No scene here in this period.</Notice>
          )}
        </MapPanel>
        {fill === 'behind' ? (
          <GradeLegend />
        ) : (
          <LegendBar
            product={product}
            rescale={rescale}
            hint={HINTS[fill ? 'zones' : product.collection ? 'periods' : 'scenes']}
            onChange={change}
          />
        )}
        {point && <HistoryPanel product={product} point={point} date={date} onChange={change} />}
        {!point && set && chosen && charted && (
          <ZoneChart
            {...{ set, date }}
            product={charted}
            zone={chosen.id}
            bbox={chosen.bbox}
            isCompared={charted === ndvi}
            onChange={change}
          />
        )}
      </main>
    </div>
  );
}
