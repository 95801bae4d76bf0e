"""Uses the API through GDAL's client for OGC API Features, and reads an asset over HTTP."""

import json
import sys

from osgeo import gdal

gdal.UseExceptions()
request = json.load(sys.stdin)

service = gdal.OpenEx(f"OAPIF:{request['api']}", open_options=["PAGE_SIZE=2"])
layer = service.GetLayer(0)
listed = [feature.GetField("id") for feature in layer]
layer.SetSpatialFilterRect(*request["bbox"])
within = [feature.GetField("id") for feature in layer]

raster = gdal.Open(f"/vsicurl/{request['href']}")
checksums = [file.GetRasterBand(1).Checksum() for file in (raster, gdal.Open(request["cog"]))]
print(json.dumps({"layer": layer.GetName(), "listed": listed, "within": within, "checksums": checksums}))
