"""For each path, GDAL's grid and a checksum of each band as float32, with NaN wherever GDAL sees no data."""

import hashlib
import json
import sys

import numpy as np
from osgeo import gdal

gdal.UseExceptions()


def checksum(band):
    values = band.ReadAsArray().astype(np.float32)
    values[(band.GetMaskBand().ReadAsArray() == 0) | ~np.isfinite(values)] = np.nan
    return hashlib.sha256((values + np.float32(0)).tobytes()).hexdigest()


def describe(path):
    file = gdal.Open(path)
    bands = [file.GetRasterBand(number + 1) for number in range(file.RasterCount)]
    data = [band for band in bands if band.GetColorInterpretation() != gdal.GCI_AlphaBand]
    return {
        "transform": file.GetGeoTransform(),
        "crs": file.GetSpatialRef().ExportToProj4(),
        "corners": gdal.Info(file, format="json").get("wgs84Extent", {}).get("coordinates", [[]])[0],
        "bands": [checksum(band) for band in data],
        "overviews": [checksum(data[0].GetOverview(level)) for level in range(data[0].GetOverviewCount())],
    }


print(json.dumps([describe(path) for path in json.load(sys.stdin)]))
