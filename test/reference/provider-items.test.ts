// These items' hrefs are remote, so they are resolved and never opened.

import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { toScene } from '@verdigrid/core/sensors/to-scene';
import { readLocalFile } from '@verdigrid/core/storage/files';
import { hrefFileName } from '@verdigrid/core/storage/href';
import { loadConfig } from '@verdigrid/operations/config/load';
import { readInputs } from '@verdigrid/stac/read/inputs';
import { parseItem } from '@verdigrid/stac/read/item';
import { expect, test } from 'vitest';
import { filesIn } from '#test/folders.ts';
import { dataPath, describeWith } from '#test/needs.ts';

async function itemAt(path) {
  for await (const entry of readInputs({ read: readLocalFile }, [path])) return parseItem(await entry.fetch(), path);
}
const files = () => filesIn(dataPath('stac-items'));
const fileOf = (part) =>
  dataPath(
    'stac-items',
    files().find((file) => file.includes(part)),
  );
const sceneAt = async (path, config = {}) => toScene(await itemAt(path), loadConfig(config).settings);

/** For a band: how its file's name ends, its scale and its offset. */
function describeBand({ bands }, name) {
  const band = bands.get(name);
  return (
    band && [
      /((SR|ST|refl)_(?=B\d))?[^_]*$/i.exec(hrefFileName(band.href))[0].replace(/\.tif$/i, ''),
      band.scale ?? band.usual?.scale,
      band.offset ?? band.usual?.offset,
    ]
  );
}

const sentinel = (offset, part = '') => ({
  red: [expect.stringContaining(part || 'B04'), 0.0001, offset],
  scl: [expect.anything(), undefined, undefined],
});
const landsat = (red, thermal) => ({
  red: [`SR_B${red}`, 0.0000275, -0.2],
  nir08: [`SR_B${red + 1}`, 0.0000275, -0.2],
  lwir11: thermal && [`ST_B${thermal}`, 0.00341802, 149],
  atran: thermal && ['ATRAN', 0.0001, 0],
  qa_pixel: ['PIXEL', undefined, undefined],
});

const EXPECTED = [
  [/copernicus/, sentinel(-0.1, '10m.jp2')],
  [/eox-|stactools-generated/, sentinel(-0.1, '.jp2')],
  [
    /digital-earth-australia.e2baf/,
    { nir: ['band08', 0.0001, 0], nir08: ['band08a', 0.0001, 0], swir16: ['band11', 0.0001, 0] },
  ],
  [
    /digital-earth-australia|sns/,
    { red: ['band04', 0.0001, 0], swir22: ['band07', 0.0001, 0], oa_fmask: ['fmask', undefined, undefined] },
  ],
  [/modis-15A2H/, 'is the MODIS product 15A2H'],
  // It states no scale, so the files must.
  [/digital-earth-pacific/, { red: ['red', undefined, undefined], qa_pixel: undefined }],
  [/earth-search-v0|earth-search-v1.sentinel-2-l2a/, sentinel(0)],
  [/sentinel-2-c1-l2a/, sentinel(-0.1)],
  [/planetary.*S2A_MSIL2A_2015/, sentinel(0, '10m')],
  [/planetary.*S2B_MSIL2A_2022/, sentinel(-0.1, '10m')],
  [/LC0._L2SP/, landsat(4, 10)],
  [/LC08_L2SR/, landsat(4)],
  [/L(T05|E07)_L2SP/, landsat(3, 6)],
  [/LT05_L2SR/, landsat(3)],
  [
    /modis-09A1/,
    {
      red: ['refl_b01', 0.0001, 0],
      nir: ['refl_b02', 0.0001, 0],
      swir16: ['refl_b06', 0.0001, 0],
      lwir11: undefined,
      state: ['500m', undefined, undefined],
    },
  ],
  [
    /modis-11A1/,
    { lwir11: ['1km', 0.02, 0], qc_day: ['Day', undefined, undefined], qc_night: ['Night', undefined, undefined] },
  ],
  [
    /modis-13Q1/,
    {
      given_ndvi: ['NDVI', 0.0001, 0],
      given_evi: ['EVI', 0.0001, 0],
      reliability: ['reliability', undefined, undefined],
    },
  ],
];

describeWith(['data'], "providers' items", () => {
  test('include one of each kind that is expected', () => {
    expect(
      EXPECTED.map(([pattern]) => pattern).filter((pattern) => !files().some((file) => pattern.test(file))),
    ).toEqual([]);
  });

  test.each(files())('%s', async (file) => {
    const [, expected] = EXPECTED.find(([pattern]) => pattern.test(file));
    const reading = sceneAt(dataPath('stac-items', file));
    if (typeof expected === 'string') return expect(reading).rejects.toThrow(expected);

    const scene = await reading;
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, describeBand(scene, name)]))).toEqual(
      expected,
    );
    expect(scene.esaOffset?.isOpen).toBeFalsy();
    expect(scene.warnings).toHaveLength(file.includes('pacific') ? 1 : 0);
    const avoided = /eox-|stactools-generated|copernicus/.test(file) ? /^$/ : /^https:..landsatlook|\.jp2$/;
    expect([...scene.bands.values()].filter(({ href }) => avoided.test(href))).toEqual([]);
  });

  test("Planetary Computer's bands are the ones asked for, though it calls B8A a red edge", async () => {
    const { bands } = await sceneAt(fileOf('S2B_MSIL2A_2022'));
    const numbers = ['red', 'nir', 'nir08', 'rededge1', 'swir16', 'scl'].map(
      (name) => /_(\w{3})_\d+m\.tif/.exec(bands.get(name).href)[1],
    );
    expect(numbers).toEqual(['B04', 'B08', 'B8A', 'B05', 'B11', 'SCL']);
  });

  test.each(['LC08_L2SP_047027', 'LE07_L2SP_021030', 'LT05_L2SP_010067'])(
    "the USGS's two items for %s are one scene",
    async (name) => {
      const [sr, st] = await Promise.all(['sr', 'st'].map((half) => sceneAt(fileOf(`c2l2-${half}/${name}`))));
      expect(sr.id).toMatch(new RegExp(`^${name}_\\d{8}_02_T[12]$`));
      const read = ({ id, version, collection, derived, bands }) => [
        [id, version, collection, derived],
        new Map([...bands].map(([name, { wavelength, ...band }]) => [name, band])),
      ];
      expect(read(sr)[0]).not.toContain(undefined);
      expect(read(st)).toEqual(read(sr));
      expect(sr.bands.get('trad').href).toMatch(/^s3:\/\/usgs-landsat\/collection02\/level-2\/.*_ST_TRAD\.TIF$/);
    },
  );

  test.each([
    'dep_ls_geomad',
    'T01KAB',
    'T60CWS',
    'LT05_L2SR_087017',
    'modis-09A1',
    'T01WCQ',
    'T01VCC',
    'LC08_L2SR_084024',
  ])('the footprint of %s crosses the antimeridian', async (name) => {
    const [west, , east] = geographicBounds((await itemAt(fileOf(name))).footprint);
    expect([west > 170, east < -170]).toEqual([true, true]);
  });

  test('a mapping in the config comes before a built-in sensor', async () => {
    const mapping = {
      bands: { red: 'nbart_red', nir: 'nbart_nir_1' },
      scale: 0.0001,
      quality: { asset: 'oa_fmask', clear: 'oneof(quality, 1, 5)' },
    };
    const scene = await sceneAt(fileOf('e2baf679'), { sensors: { ga_s2am_ard_3: mapping } });
    expect(['red', 'nir', 'quality'].map((name) => describeBand(scene, name).slice(0, 2))).toEqual([
      ['band04', 0.0001],
      ['band08', 0.0001],
      ['fmask', undefined],
    ]);
  });
});
