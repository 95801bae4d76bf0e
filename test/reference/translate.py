"""Writes TIFFs with GDAL. Each job is a source, a target, and gdal_translate's options, or gdalwarp's under "warp".

"overviews" lists the factors of any to add.
"""

import json
import sys

from osgeo import gdal

gdal.UseExceptions()
gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
for job in json.load(sys.stdin):
    source = gdal.BuildVRT("", job["source"], separate=True) if isinstance(job["source"], list) else job["source"]
    if "warp" in job:
        source = gdal.Warp("", source, options=f"-of MEM {job['warp']}")
    gdal.Translate(job["target"], source, options=job.get("options", ""))
    if "overviews" in job:
        gdal.Open(job["target"], gdal.GA_Update).BuildOverviews("NEAREST", job["overviews"])
print("null")
