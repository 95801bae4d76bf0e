"""Squares of a Sentinel-2 scene whose class is given by a rule on its bands, as GeoJSON. They are no ground truth."""

import json
import sys

import numpy as np
from osgeo import gdal
from rasters import read

SIDE, EACH = 5, 30
files = json.load(sys.stdin)
red, nir, swir, scl = (read(files[name]) for name in ["red", "nir08", "swir16", "scl"])
ndvi, land = (nir - red) / (nir + red), np.isin(scl, [4, 5])
RULES = {
    "Water": scl == 6,
    "Coniferous forest": land & (ndvi > 0.65) & (nir < 2200),
    "Crops": land & (ndvi > 0.75) & (nir > 3800),
    "Meadow": land & (ndvi > 0.5) & (ndvi < 0.8) & (swir > 1700),
    "Bare rock": land & (ndvi < 0.2),
}
file = gdal.Open(files["red"])
degrees = file.GetSpatialRef().CloneGeogCS()
to_degrees = gdal.Transformer(file, None, [f"DST_SRS={degrees.ExportToWkt()}"])


def squares(name, fits):
    blocks = fits[: len(fits) // SIDE * SIDE, : len(fits) // SIDE * SIDE].reshape(len(fits) // SIDE, SIDE, -1, SIDE)
    found = np.argwhere(blocks.mean(axis=(1, 3)) > 0.8) * SIDE
    for row, column in found[np.unique(np.linspace(0, len(found) - 1, EACH).astype(int))].tolist():
        corners = [(column + x, row + y) for x, y in [(0, 0), (0, SIDE), (SIDE, SIDE), (SIDE, 0), (0, 0)]]
        ring = [point[:2] for point in to_degrees.TransformPoints(0, corners)[0]]
        properties = {"class": name, "row": row, "column": column, "side": SIDE}
        yield {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}


print(json.dumps({"type": "FeatureCollection", "features": [square for rule in RULES.items() for square in squares(*rule)]}))
