"""One pixel of a file too large to read whole."""

import json
import sys

from osgeo import gdal

gdal.UseExceptions()
request = json.load(sys.stdin)
file = gdal.Open(request["path"])
band = file.GetRasterBand(1)
value = band.ReadAsArray(request["column"], request["row"], 1, 1).item()
print(json.dumps({"value": value, "overviews": band.GetOverviewCount()}))
