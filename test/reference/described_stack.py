"""Writes one GeoTIFF of constant bands, each with a description, and prints its path."""
import json
import sys

from osgeo import gdal

gdal.UseExceptions()
request = json.load(sys.stdin)
raster = gdal.GetDriverByName("GTiff").Create(request["path"], 8, 8, len(request["bands"]), gdal.GDT_Float32)
raster.SetProjection("EPSG:32636")
raster.SetGeoTransform([300000, 10, 0, 5600000, 0, -10])
for number, (description, value) in enumerate(request["bands"].items(), 1):
    raster.GetRasterBand(number).SetDescription(description)
    raster.GetRasterBand(number).Fill(value)
raster = None
print(json.dumps(request["path"]))
