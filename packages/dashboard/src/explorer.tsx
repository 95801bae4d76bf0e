import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Overview, ProductSummary } from '#stac/maps/types.ts';
import { Controls } from './controls.tsx';
import { Downloads, useScenes } from './downloads.tsx';
import { periodEnding, periodText } from './format.ts';
import { Header } from './header.tsx';
import { HistoryPanel } from './history-panel.tsx';
import { About, LegendBar } from './legend.tsx';
import { MapPanel, type Side } from './map-panel.tsx';
import { Notice } from './notice.tsx';
import { hashOf, useView } from './view.ts';

/** Long enough to cover a country, and to see under most clouds. */
const USUAL_DAYS = 30;

interface ExplorerProps {
  products: [ProductSummary, ...ProductSummary[]];
  basemap: Overview['basemap'];
}

export function Explorer({ products, basemap }: ExplorerProps): JSX.Element {
  const [view, change] = useView();
  const [extent, setExtent] = useState<number[]>();
  const named = (id: string | undefined): ProductSummary | undefined => products.find((other) => other.id === id);
  const product = named(view.product) ?? named('ndvi') ?? products[0];
  const { date = product.days.at(-1) ?? '', days = USUAL_DAYS, compare, rescale } = view;
  const point = product.isPicture ? undefined : view.point;
  const scenes = useScenes(product.id, periodEnding(date, days), extent);

  const sideOf = (last: string): Side => {
    const query = new URLSearchParams({
      datetime: periodEnding(last, days),
      ...(rescale && { rescale: String(rescale) }),
    });
    return { label: periodText(last, days), url: `/mosaic/${encodeURIComponent(product.id)}/{z}/{x}/{y}.png?${query}` };
  };
  const latestUpTo = product.days.findLast((day) => day <= date) ?? product.days[0];
  const toData = { label: 'Show the data', run: () => change({ camera: undefined, date: latestUpTo }) };

  return (
    <div class="explorer">
      <Header link={`${location.origin}/${hashOf({ ...view, product: product.id, date, days })}`} />
      <Controls products={products} product={product} date={date} days={days} compare={compare} onChange={change} />
      <main class="stage">
        <MapPanel
          shown={sideOf(date)}
          compared={compare ? sideOf(compare) : undefined}
          bounds={product.bounds}
          basemap={basemap}
          camera={view.camera}
          point={point}
          onMove={(camera, seen) => {
            change({ camera });
            setExtent(seen);
          }}
          onPick={(picked) => change({ point: picked })}
          tip={point || product.isPicture ? undefined : "Click the map for a place's history"}
        >
          {scenes.data?.length === 0 && !compare && <Notice action={toData}>No scene here in this period.</Notice>}
        </MapPanel>
        {point && <HistoryPanel product={product} point={point} date={date} onChange={change} />}
      </main>
      <LegendBar product={product} rescale={rescale} onChange={change} />
      <aside class="details">
        <About product={product} />
        <Downloads scenes={scenes} />
      </aside>
    </div>
  );
}
