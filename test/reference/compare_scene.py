"""Holds a scene's COGs against products.py. Reads a case from stdin, and prints what it finds for each product."""

import json
import sys

import numpy as np
from inspect_cog import compare, inspect, step_of, stored_values
from osgeo import gdal, ogr, osr
from products import Scene, expected


def inside(area, grid):
    wgs84 = osr.SpatialReference(osr.SRS_WKT_WGS84_LAT_LONG)
    wgs84.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    geometry = ogr.CreateGeometryFromJson(json.dumps(area))
    geometry.Segmentize(0.0001)
    source = ogr.GetDriverByName("Memory").CreateDataSource("")
    layer = source.CreateLayer("area", wgs84)
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(geometry)
    layer.CreateFeature(feature)
    mask = gdal.GetDriverByName("MEM").Create("", grid.RasterXSize, grid.RasterYSize)
    mask.SetGeoTransform(grid.GetGeoTransform())
    mask.SetProjection(grid.GetProjection())
    gdal.RasterizeLayer(mask, [1], layer, burn_values=[1])
    return mask.ReadAsArray() == 1


def check(case, product, path):
    file = gdal.Open(path)
    band = file.GetRasterBand(1)
    scene = scenes.setdefault(file.GetGeoTransform(), Scene(case, file))
    values, undecided, source = expected(scene, product)
    wanted = (values - (band.GetOffset() or 0)) / (band.GetScale() or 1)
    report = {
        "sourceTransform": source.GetGeoTransform(),
        "sourceShape": [source.RasterYSize, source.RasterXSize],
        "sameCrs": bool(file.GetSpatialRef().IsSame(source.GetSpatialRef())),
    }
    if "area" in case:
        wanted = np.where(inside(case["area"], file), wanted, np.nan)
        report["areaPixelsCropped"] = int(inside(case["area"], source).sum() - inside(case["area"], file).sum())
    actual = np.squeeze([stored_values(file.GetRasterBand(index + 1)) for index in range(file.RasterCount)])
    is_classes = product in case["classMaps"]
    step = 0.01 if is_classes else step_of(band, wanted)
    return {**report, **inspect(path, is_classes), **compare(actual, wanted, step, undecided)}


case = json.load(sys.stdin)
scenes = {}
print(json.dumps({product: check(case, product, path) for product, path in case["results"].items()}))
