"""How our lidar products differ from numpy's, on points that scipy's triangulation of all the ground normalises."""

import json
import sys

import numpy as np
from osgeo import gdal
from rasters import read
from scipy.interpolate import LinearNDInterpolator

task = json.load(sys.stdin)
fields = {"names": ["xyz", "returns", "class"], "formats": ["3<i4", "u1", "u1"], "offsets": [0, 14, 15], "itemsize": 28}
points = np.fromfile(task["records"], np.dtype(fields))
with open(task["file"], "rb") as file:
    scale, offset = np.frombuffer(file.read(179)[131:], "<f8").reshape(2, 3)
x, y, z = (points["xyz"] * scale + offset).T
left, size, _, top, _, _ = gdal.Open(task["products"]["lpi"]).GetGeoTransform()
x, y = x - left, top - y
is_ground, is_first = np.isin(points["class"] & 31, [2, 9]), points["returns"] & 7 == 1
heights = np.where(is_ground, 0, z - LinearNDInterpolator(np.c_[x, y][is_ground], z[is_ground])(x, y))

ours = {name: read(path) for name, path in task["products"].items()}
theirs = {name: np.full_like(values, np.nan) for name, values in ours.items()}
cells = (y // size).astype(int) * ours["lpi"].shape[1] + (x // size).astype(int)
order = np.argsort(cells)
for members in np.split(order, np.flatnonzero(np.diff(cells[order])) + 1):
    found = {"point-count": len(members), "point-density": len(members) / size**2}
    own = heights[members]
    # Outside the ground's hull there is no triangle to judge by.
    if len(members) >= 10 and np.isfinite(own).all():
        is_canopy, ground = own > 1.3001, is_ground[members].sum()
        canopy = own[is_canopy] if is_canopy.any() else np.zeros(2)
        with np.errstate(all="ignore"):
            lpi, deviation = ground / np.float64(ground + is_canopy.sum()), canopy.std(ddof=1) if len(canopy) > 1 else 0
            found |= {"lpi": lpi, "lai-lidar": np.minimum(10, -np.log(lpi) / 0.5), "canopy-height": max(0, own.max())}
            found |= {"canopy-cover": np.float64(is_canopy[is_first[members]].sum()) / is_first[members].sum()}
        found |= {"height-mean": canopy.mean(), "height-min": canopy.min(), "height-std": deviation}
        found |= {"height-cv": deviation / (canopy.mean() or 1)}
        found |= {f"height-p{percent}": np.percentile(canopy, percent) for percent in [5, 10, 25, 50, 75, 90, 95]}
    for name, value in found.items():
        theirs[name].flat[cells[members[0]]] = value


def compare(name):
    misses = np.abs(ours[name] - theirs[name])[np.isfinite(theirs[name])]
    return {"cells": len(misses), "p95": np.percentile(misses, 95), "worst": misses.max()}


print(json.dumps({name: compare(name) for name in ours}))
