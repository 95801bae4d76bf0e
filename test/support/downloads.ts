// Synthetic downloads, laid out as the providers lay out theirs. The SAFE products' bands are GeoTIFFs.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { newFolder } from './folders.ts';
import { ORIGIN, QA_CLEAR, writeBand } from './scenes.ts';

export const SAFE_ID = 'S2B_MSIL2A_20240612T085559_N0510_R007_T36UUA_20240612T110000';
export const HLS_ID = 'HLS.S30.T36UUA.2024164T085559.v2.0';
export const LANDSAT_ID = 'LC08_L2SP_181025_20240612_20240620_02_T1';

/** Writes files by their paths, and gives the folder. */
export function saveFiles(files, folder = newFolder()) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));

function band(value, metres, { side = 120, ...options } = {}) {
  const path = join(newFolder(), 'band.tif');
  writeBand(path, { value, metres, width: side / metres, height: side / metres, ...options });
  return readFileSync(path);
}

/** At 10 m, red is 0.07 and nir 0.28, whose ndvi is 0.6. The 20 m red differs, and the last rows are cloud. */
export function safeFiles({ id = SAFE_ID, red = 1700, side = 120 } = {}) {
  const [, , time, , , tile] = id.split('_');
  const granule = `GRANULE/L2A_${tile}_A037956_${time}`;
  const image = (name, metres) => `${granule}/IMG_DATA/R${metres}m/${tile}_${time}_${name}_${metres}m`;
  const images = {
    [image('B04', 20)]: band(2400, 20, { side }),
    [image('SCL', 20)]: band((_, row) => (row === side / 20 - 1 ? 9 : 4), 20, { side, type: 'uint8' }),
    [image('B04', 10)]: band(red, 10, { side }),
    [image('B08', 10)]: band(3600, 10, { side }),
  };
  const listed = [...Object.keys(images), image('B11', 20), image('TCI', 10)];
  const offsets = Array.from(
    { length: 13 },
    (_, n) => `<BOA_ADD_OFFSET band_id="${n}">${n === 7 ? -800 : -1000}</BOA_ADD_OFFSET>`,
  );
  const grids = [10, 20].map(
    (metres) => `<Size resolution="${metres}"><NROWS>${side / metres}</NROWS><NCOLS>${side / metres}</NCOLS></Size>
      <Geoposition resolution="${metres}"><ULX>${ORIGIN.originX}</ULX><ULY>${ORIGIN.originY}</ULY>
      <XDIM>${metres}</XDIM><YDIM>-${metres}</YDIM></Geoposition>`,
  );
  const angles = (tag, zenith, azimuth) =>
    `<${tag}><ZENITH_ANGLE unit="deg">${zenith}</ZENITH_ANGLE><AZIMUTH_ANGLE unit="deg">${azimuth}</AZIMUTH_ANGLE></${tag}>`;
  return {
    'MTD_MSIL2A.xml': Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>
      <n1:Level-2A_User_Product xmlns:n1="https://psd-14.sentinel2.eo.esa.int/PSD/User_Product_Level-2A.xsd">
      <PRODUCT_START_TIME>2024-06-12T08:55:59.024Z</PRODUCT_START_TIME><PRODUCT_URI>${id}.SAFE</PRODUCT_URI>
      <PROCESSING_BASELINE>05.10</PROCESSING_BASELINE><GENERATION_TIME>2024-06-12T11:00:00.000000Z</GENERATION_TIME>
      <SPACECRAFT_NAME>Sentinel-2B</SPACECRAFT_NAME>
      ${listed.map((path) => `<IMAGE_FILE>${path}</IMAGE_FILE>`).join('\n')}
      <BOA_QUANTIFICATION_VALUE unit="none">10000</BOA_QUANTIFICATION_VALUE>
      <BOA_ADD_OFFSET_VALUES_LIST>${offsets.join('')}</BOA_ADD_OFFSET_VALUES_LIST>
      <Spectral_Information bandId="3" physicalBand="B4"><CENTRAL unit="nm">665</CENTRAL></Spectral_Information>
      <EXT_POS_LIST>50.6 30.1 50.6 30.3 50.4 30.3 50.4 30.1 50.6 30.1 </EXT_POS_LIST>
      <Cloud_Coverage_Assessment>16.7</Cloud_Coverage_Assessment>
      </n1:Level-2A_User_Product>`),
    [`${granule}/MTD_TL.xml`]: Buffer.from(`<n1:Level-2A_Tile_ID><HORIZONTAL_CS_CODE>EPSG:32636</HORIZONTAL_CS_CODE>
      ${grids.join('')}${angles('Mean_Sun_Angle', 29, 155)}
      ${angles('Mean_Viewing_Incidence_Angle', 3, 358)}${angles('Mean_Viewing_Incidence_Angle', 5, 6)}
      </n1:Level-2A_Tile_ID>`),
    ...Object.fromEntries(Object.entries(images).map(([path, content]) => [`${path}.tif`, content])),
  };
}

/** Its ndvi is 0.6. */
export function hlsFiles(id = HLS_ID) {
  const reflectance = { type: 'int16', nodata: -9999 };
  return {
    [`${id}.B04.tif`]: band(700, 30, reflectance),
    [`${id}.${id.includes('L30') ? 'B05' : 'B8A'}.tif`]: band(2800, 30, reflectance),
    [`${id}.Fmask.tif`]: band((_, row) => (row === 3 ? 66 : 64), 30, { type: 'uint8', nodata: 255 }),
  };
}

/** Red is 0.075 and nir 0.35, whose ndvi is 0.647. It has no MTL. */
export function landsatFiles(id = LANDSAT_ID) {
  const values = { SR_B4: 10_000, SR_B5: 20_000, QA_PIXEL: QA_CLEAR };
  return Object.fromEntries(Object.entries(values).map(([layer, value]) => [`${id}_${layer}.TIF`, band(value, 30)]));
}

export function tarHeader(path, size, type = '0') {
  const header = Buffer.alloc(512);
  header.write(path, 0, 100);
  header.write(size.toString(8).padStart(11, '0'), 124);
  header.write(`        ${type}`, 148);
  header.write('ustar  ', 257);
  header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148);
  return header;
}

/** With GNU's long names. */
export function tar(files) {
  const entry = (path, bytes, type) => [tarHeader(path, bytes.length, type), bytes, Buffer.alloc(-bytes.length & 511)];
  const entries = Object.entries(files).flatMap(([path, bytes]) => [
    ...(path.length > 100 ? entry('././@LongLink', Buffer.from(`${path}\0`), 'L') : []),
    ...entry(path, bytes),
  ]);
  return Buffer.concat([...entries, Buffer.alloc(1024)]);
}
