// The OpenLayers map, behind the few calls that the dashboard needs.

import { ScaleLine, Zoom } from 'ol/control.js';
import TileLayer from 'ol/layer/Tile.js';
import OlMap from 'ol/Map.js';
import Overlay from 'ol/Overlay.js';
import { fromLonLat, toLonLat, transformExtent } from 'ol/proj.js';
import XYZ from 'ol/source/XYZ.js';
import OlView from 'ol/View.js';
import { borderLayers } from './borders.ts';
import type { Camera, LonLat } from './view.ts';
import { ZoneLayer, type ZoneUnder } from './zone-layer.ts';

const MAX_ZOOM = 19;
const FIT_PADDING = 44;

export interface Hover {
  point: LonLat;
  zone: ZoneUnder | undefined;
}

export interface MapEvents {
  /** `extent` is west, south, east, north. */
  onMove(camera: Camera, extent: number[]): void;
  onPick(point: LonLat, zone: string | undefined): void;
  onHover(hover: Hover | undefined): void;
  onLoading(isLoading: boolean): void;
  onTileError(path: string): void;
}

const rounded = (value: number, digits = 5): number => Number(value.toFixed(digits));

function toPlace(coordinate: number[]): LonLat {
  const [lon = 0, lat = 0] = toLonLat(coordinate);
  return [rounded(lon), rounded(lat)];
}

export class ProductMap {
  readonly zones = new ZoneLayer();
  readonly #map: OlMap;
  readonly #view = new OlView({ maxZoom: MAX_ZOOM, enableRotation: false, showFullExtent: true });
  readonly #marker = new Overlay({
    element: document.createElement('div'),
    className: 'marker',
    positioning: 'center-center',
    stopEvent: false,
  });
  /** Each has a canvas of its own, which the style sheet cuts at the swipe. */
  readonly #layers = {
    shown: new TileLayer({ className: 'shown' }),
    compared: new TileLayer({ className: 'compared' }),
  };
  readonly #events: MapEvents;

  constructor(target: HTMLElement, basemapUrl: string | undefined, events: MapEvents) {
    const { land, borders } = borderLayers();
    const ground = basemapUrl ? new TileLayer({ source: new XYZ({ url: basemapUrl }) }) : land;
    this.#events = events;
    this.#map = new OlMap({
      target,
      view: this.#view,
      layers: [ground, ...Object.values(this.#layers), borders, ...this.zones.layers],
      overlays: [this.#marker],
      controls: [new Zoom(), new ScaleLine()],
    });
    const pick = (coordinate: number[]): void => events.onPick(toPlace(coordinate), this.zones.zoneAt(coordinate)?.id);
    // A map that can take the focus ignores the wheel until it has it.
    target.addEventListener('wheel', () => target.focus({ preventScroll: true }), { capture: true, passive: true });
    target.addEventListener('keydown', ({ key, target: focused }) => {
      if (key === 'Enter' && focused === target) pick(this.#view.getCenter() ?? []);
    });
    this.#map.on('singleclick', ({ coordinate }) => pick(coordinate));
    this.#map.on('pointermove', ({ coordinate, dragging }) =>
      events.onHover(dragging ? undefined : { point: toPlace(coordinate), zone: this.zones.zoneAt(coordinate) }),
    );
    target.addEventListener('pointerleave', () => events.onHover(undefined));
    this.#map.on('moveend', () => events.onMove(this.#camera(), this.#extent()));
    this.#map.on('loadstart', () => events.onLoading(true));
    this.#map.on('loadend', () => events.onLoading(false));
  }

  show(side: 'shown' | 'compared', url: string | undefined): void {
    const source = url ? new XYZ({ url, interpolate: false, maxZoom: MAX_ZOOM, transition: 0, zDirection: -1 }) : null;
    const layer = this.#layers[side];
    source?.on('tileloaderror', ({ tile }) => {
      const [z, x, y] = tile.getTileCoord();
      // A replaced source's tiles are still on their way, and say nothing of the map that is shown.
      if (layer.getSource() === source) this.#events.onTileError(String(url).replace('{z}/{x}/{y}', `${z}/${x}/${y}`));
    });
    layer.setSource(source);
  }

  mark(point: LonLat | undefined): void {
    this.#marker.setPosition(point && fromLonLat([...point]));
  }

  look(camera: Camera): void {
    if (this.#view.isDef() && String(camera) === String(this.#camera())) return;
    this.#view.setCenter(fromLonLat([camera[0], camera[1]]));
    this.#view.setZoom(camera[2]);
  }

  fit(bounds: readonly number[]): void {
    this.#view.fit(transformExtent([...bounds], 'EPSG:4326', 'EPSG:3857'), { padding: Array(4).fill(FIT_PADDING) });
    // A map that was already there does not say that it moved.
    this.#events.onMove(this.#camera(), this.#extent());
  }

  #camera(): Camera {
    return [...toPlace(this.#view.getCenter() ?? []), rounded(this.#view.getZoom() ?? 0, 2)];
  }

  #extent(): number[] {
    const [left = 0, bottom = 0, right = 0, top = 0] = this.#view.calculateExtent();
    const [[west, south], [east, north]] = [toPlace([left, bottom]), toPlace([right, top])];
    const isWholeWorld = right - left >= 2 * (fromLonLat([180, 0])[0] ?? 0) - 1;
    return isWholeWorld ? [-180, south, 180, north] : [west, south, east, north];
  }
}
