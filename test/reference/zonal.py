"""Zone statistics by GDAL: each pixel of a mosaic is intersected with the zone, and weighted by the area that they share."""

import json
import sys

import numpy as np
from osgeo import gdal, ogr, osr
from rasters import physical

task = json.load(sys.stdin)
# Neighbouring tiles lie half a pixel apart, so the mosaic's pixels are half as wide as theirs.
half = gdal.Open(task["files"][0]).GetGeoTransform()[1] / 2
mosaic = gdal.Warp("", task["files"][::-1], format="MEM", xRes=half, yRes=half)
values = physical(mosaic, task["files"][0])
left, size, _, top, _, _ = mosaic.GetGeoTransform()
equal_area = osr.SpatialReference()
equal_area.ImportFromEPSG(6933)


def statistics(feature):
    zone = feature.GetGeometryRef().Clone()
    zone.Segmentize(0.002)
    flat = zone.Clone()
    flat.TransformTo(equal_area)
    zone.TransformTo(mosaic.GetSpatialRef())
    west, east, south, north = zone.GetEnvelope()
    found = []
    for row in range(int((top - north) // size), int((top - south) // size) + 1):
        for column in range(int((west - left) // size), int((east - left) // size) + 1):
            x, y = left + column * size, top - row * size
            ring = [(x, y), (x + size, y), (x + size, y - size), (x, y - size), (x, y)]
            pixel = ogr.CreateGeometryFromJson(json.dumps({"type": "Polygon", "coordinates": [ring]}))
            share = pixel.Intersection(zone).Area() / size**2
            if share > 1e-7 and np.isfinite(values[row, column]):
                found.append((values[row, column], share))
    x, weights = np.array(sorted(found)).T
    mean, valid = np.average(x, weights=weights), weights.sum() * size**2 / zone.Area()
    return {
        "count": weights.sum() / 4,
        "valid_share": valid,
        "valid_ha": valid * flat.Area() / 1e4,
        "mean": mean,
        "median": x[np.searchsorted(np.cumsum(weights), weights.sum() / 2)],
        "min": x[0],
        "max": x[-1],
        "std": np.sqrt(np.average((x - mean) ** 2, weights=weights)),
    }


zones = ogr.Open(task["zones"])
print(json.dumps([statistics(feature) for feature in zones.GetLayer()]))
