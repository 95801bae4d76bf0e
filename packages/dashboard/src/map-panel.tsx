import type { DashboardSummary } from '@verdigrid/server/responses';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { CLOSEST_ZOOM } from './borders.ts';
import { Failure } from './notice.tsx';
import { type Hover, type MapEvents, ProductMap } from './product-map.ts';
import { useJson } from './use-json.ts';
import type { Camera, LonLat } from './view.ts';
import type { ZoneMap } from './zone-layer.ts';

export interface Side {
  label: string;
  /** An XYZ template. There is none while zones stand in for the pixels. */
  url: string | undefined;
}

interface MapPanelProps extends Pick<MapEvents, 'onMove' | 'onPick'> {
  shown: Side;
  compared: Side | undefined;
  /** Where to look when there is no camera. */
  bounds: readonly number[] | undefined;
  basemap: DashboardSummary['basemap'];
  camera: Camera | undefined;
  point: LonLat | undefined;
  zones: ZoneMap | undefined;
  chosen: string | undefined;
  /** The chosen zone's weak patches, as GeoJSON. */
  patches: object | undefined;
  /** What to say of the place under the pointer, or of none. */
  tip(hover: Hover | undefined): ComponentChildren;
  children: ComponentChildren;
}

export function MapPanel(props: MapPanelProps): JSX.Element {
  const { shown, compared, bounds, basemap, camera, point, zones, chosen, patches } = props;
  const [hover, setHover] = useState<Hover>();
  const [map, setMap] = useState<ProductMap>();
  const [isLoading, setLoading] = useState(true);
  const [failedTile, setFailedTile] = useState<string>();
  const { refusal } = useJson(failedTile);
  const [attempt, setAttempt] = useState(0);
  const [swipe, setSwipe] = useState(50);
  const target = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;

  useEffect(() => {
    const events: MapEvents = {
      onMove: (...moved) => latest.current.onMove(...moved),
      onPick: (...picked) => latest.current.onPick(...picked),
      onHover: setHover,
      onLoading: setLoading,
      onTileError: (path) => setFailedTile((first) => first ?? path),
    };
    if (target.current) setMap(new ProductMap(target.current, basemap?.url, events));
  }, [basemap?.url]);
  useEffect(() => (camera ? map?.look(camera) : bounds && map?.fit(bounds)), [map, camera, bounds]);
  useEffect(() => map?.zones.show(zones), [map, zones]);
  useEffect(() => map?.zones.choose(chosen, patches), [map, zones, chosen, patches]);
  useEffect(() => map?.mark(point), [map, point]);
  useEffect(() => {
    setFailedTile(undefined);
    map?.show('shown', shown.url);
    map?.show('compared', compared?.url);
  }, [map, shown.url, compared?.url, attempt]);

  const isFar = (camera?.[2] ?? 0) <= CLOSEST_ZOOM && !basemap;
  return (
    <div
      class={isFar ? 'map-panel with-sea' : 'map-panel'}
      style={{ '--swipe': `${compared ? swipe : 0}%` }}
      aria-busy={shown.url ? isLoading : !zones}
    >
      <div
        ref={target}
        class="map"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the map takes keys
        tabIndex={0}
        role="application"
        aria-label="Map. Arrows pan, plus and minus zoom, and Enter opens what is at the centre."
      />
      {compared && (
        <>
          <input
            class="swipe"
            type="range"
            aria-label="Swipe between the dates"
            value={swipe}
            onInput={({ currentTarget }) => setSwipe(currentTarget.valueAsNumber)}
          />
          <span class="chip left">{compared.label}</span>
        </>
      )}
      <span class="chip right">{shown.label}</span>
      {props.tip(hover)}
      <span class="credit">{basemap?.attribution}</span>
      <div class="notices">
        {failedTile && <Failure retry={() => setAttempt(attempt + 1)}>Part of the map did not load. {refusal}</Failure>}
        {props.children}
      </div>
    </div>
  );
}
