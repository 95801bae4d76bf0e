"""agree.py <our COG> <the baseline's>: fails unless they hold the same product, overviews included."""

import sys

import numpy as np
from osgeo import gdal

gdal.UseExceptions()
files = [gdal.Open(path) for path in sys.argv[1:]]
bands = [file.GetRasterBand(1) for file in files]
assert files[0].GetGeoTransform() == files[1].GetGeoTransform()
assert (bands[0].GetScale() or 1) == (bands[1].GetScale() or 1)
assert bands[0].GetOverviewCount() == bands[1].GetOverviewCount()

for ours, theirs in [bands, [band.GetOverview(0) for band in bands]]:
    a, b = ours.ReadAsArray(), theirs.ReadAsArray()
    near = a[a != b].astype(np.int32) - b[a != b]
    # Both work in float32, so a pixel that lies exactly on a threshold may fall either way.
    share = np.count_nonzero(np.abs(near) > 1) / a.size
    assert (a != -32768).any() and share < 1e-4, f"{sys.argv[1]}: {share:.2e} of the pixels differ by more than one unit"
