"""The RMSE from an original of our restored image, and of GDAL's bicubic one of a coarse file."""

import json
import sys

import numpy as np
from osgeo import gdal
from rasters import physical, read

task = json.load(sys.stdin)
ours = read(task["ours"])
rows, columns = ours.shape
original = np.array(task["original"], float).reshape(rows, columns)
bicubic = physical(gdal.Warp("", task["coarse"], format="MEM", width=columns, height=rows, resampleAlg="cubic"), task["coarse"])
shared = np.isfinite(original + ours + bicubic)
rmse = {name: np.sqrt(np.mean((image - original)[shared] ** 2)) for name, image in [("ours", ours), ("bicubic", bicubic)]}
print(json.dumps({**rmse, "pixels": int(shared.sum())}))
