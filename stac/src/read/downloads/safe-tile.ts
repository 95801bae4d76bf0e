// What a SAFE product's MTD_TL.xml adds: where its pixels lie, and the angles.

import { sum } from '@verdigrid/core/arrays';
import { content, contentWhere, elements, refuseTruncated } from './safe-xml.ts';

const RADIANS = Math.PI / 180;

export interface Tile {
  properties: object;
  /** The projection fields of an asset of that resolution. */
  grid(metres: number): object;
}

function numbers(xml: string | undefined, ...tags: string[]): number[] | undefined {
  const values = tags.map((tag) => Number(content(xml, tag) || Number.NaN));
  return values.every(Number.isFinite) ? values : undefined;
}

const angles = (xml: string | undefined): number[] | undefined => numbers(xml, 'ZENITH_ANGLE', 'AZIMUTH_ANGLE');

/** Over the bands. Azimuths are averaged as directions, since they may lie either side of north. */
function viewAngles(xml: string): object {
  const views = elements(xml, 'Mean_Viewing_Incidence_Angle').flatMap((view) => {
    const [zenith, azimuth = 0] = angles(view.content) ?? [];
    return zenith === undefined
      ? []
      : { zenith, east: Math.sin(azimuth * RADIANS), north: Math.cos(azimuth * RADIANS) };
  });
  if (views.length === 0) return {};
  const total = (key: 'zenith' | 'east' | 'north'): number => sum(views.map((view) => view[key]));
  return {
    'view:incidence_angle': total('zenith') / views.length,
    'view:azimuth': (Math.atan2(total('east'), total('north')) / RADIANS + 360) % 360,
  };
}

export function readTile(xml: string, name: string): Tile {
  refuseTruncated(xml, 'Tile_ID', name);
  const [zenith, azimuth] = angles(content(xml, 'Mean_Sun_Angle')) ?? [];
  const code = content(xml, 'HORIZONTAL_CS_CODE');
  return {
    properties: {
      ...(zenith !== undefined && { 'view:sun_elevation': 90 - zenith, 'view:sun_azimuth': azimuth }),
      ...viewAngles(xml),
    },
    grid(metres) {
      const shape = numbers(contentWhere(xml, 'Size', 'resolution', metres), 'NROWS', 'NCOLS');
      const position = numbers(contentWhere(xml, 'Geoposition', 'resolution', metres), 'ULX', 'ULY', 'XDIM', 'YDIM');
      if (!code || !position) return {};
      const [left, top, width, height] = position;
      return { 'proj:code': code, 'proj:shape': shape, 'proj:transform': [width, 0, left, 0, height, top] };
    },
  };
}
