/** For a raster that GDAL reads and we do not. */
export const REWRITE = 'Rewrite it: gdal_translate -of COG.';
