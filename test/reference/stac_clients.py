"""Uses the API through GDAL's two clients: OGC API Features, and STAC item search."""

import json
import sys

from osgeo import gdal, ogr

gdal.UseExceptions()
request = json.load(sys.stdin)

service = gdal.OpenEx(f"OAPIF:{request['api']}", open_options=["PAGE_SIZE=2"])
layer = service.GetLayer(0)
listed = [feature.GetField("id") for feature in layer]
layer.SetSpatialFilterRect(*request["bbox"])
within = [feature.GetField("id") for feature in layer]

raster = gdal.OpenEx(f'STACIT:"{request["api"]}/search?ids={request["id"]}":asset=ndvi')
checksums = [file.GetRasterBand(1).Checksum() for file in (raster, gdal.Open(request["cog"]))]
print(json.dumps({"layer": layer.GetName(), "listed": listed, "within": within, "checksums": checksums}))
