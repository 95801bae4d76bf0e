"""Holds served PNG tiles against gdalwarp's exact warp of the same COGs, of which the later lie on top."""

import json
import sys

import numpy as np
from osgeo import gdal

gdal.UseExceptions()
HALF_WORLD = 20037508.342789244


def compare(url, tile, cogs, rescale, overview="NONE"):
    z, x, y = map(int, tile.split("/"))
    side = 2 * HALF_WORLD / 2**z
    west, north = x * side - HALF_WORLD, HALF_WORLD - y * side
    extent = f"-te {west} {north - side} {west + side} {north} -ts 256 256"
    options = f"-of MEM -t_srs EPSG:3857 {extent} -r near -et 0 -ovr {overview} -ot Float64 -dstnodata nan"
    expected = np.full((256, 256), np.nan)
    for path in cogs:
        file = gdal.Open(path)
        band = file.GetRasterBand(1)
        values = gdal.Warp("", file, options=options).ReadAsArray() * band.GetScale() + band.GetOffset()
        expected = np.where(np.isnan(values), expected, values)

    low, high = rescale
    shades = gdal.Open(f"/vsicurl_streaming/{url}").ReadAsArray().astype(float)
    served = np.where(shades == 0, np.nan, low + (shades - 1) / 254 * (high - low))
    agrees = np.isclose(served, expected.clip(low, high), rtol=0, atol=0.501 * (high - low) / 254, equal_nan=True)
    return {"valid": int(np.isfinite(expected).sum()), "different": int((~agrees).sum())}


print(json.dumps([compare(**case) for case in json.load(sys.stdin)]))
