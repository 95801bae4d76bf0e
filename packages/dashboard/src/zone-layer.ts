import GeoJSON from 'ol/format/GeoJSON.js';
import VectorLayer from 'ol/layer/Vector.js';
import VectorSource from 'ol/source/Vector.js';
import { Fill, Stroke, Style } from 'ol/style.js';

export interface ZoneMap {
  /** GeoJSON. */
  outlines: object;
  /** By zone. One that has none is left clear. */
  colours: ReadonlyMap<string, string>;
  chosen: string | undefined;
}

export class ZoneLayer {
  readonly layer = new VectorLayer({ className: 'zones' });
  #outlines: object | undefined;

  show(zones: ZoneMap | undefined): void {
    if (zones?.outlines !== this.#outlines) {
      const features = zones && new GeoJSON().readFeatures(zones.outlines, { featureProjection: 'EPSG:3857' });
      this.layer.setSource(new VectorSource({ features }));
      this.#outlines = zones?.outlines;
    }
    this.layer.setStyle((feature) => {
      const id = String(feature.getId());
      const isChosen = id === zones?.chosen;
      return new Style({
        fill: new Fill({ color: zones?.colours.get(id) ?? 'transparent' }),
        stroke: new Stroke({ color: isChosen ? '#d5336b' : '#3d4a43', width: isChosen ? 3 : 1 }),
        zIndex: Number(isChosen),
      });
    });
  }

  zoneAt(coordinate: number[]): string | undefined {
    return this.layer.getSource()?.getFeaturesAtCoordinate(coordinate)[0]?.getId()?.toString();
  }
}
