"""What the reference scripts share."""

import numpy as np
from osgeo import gdal

gdal.UseExceptions()


def physical(file, source=None):
    """The first band in its unit, with NaN for nodata. A mosaic has the scale of its `source`."""
    band = file.GetRasterBand(1)
    stored = band.ReadAsArray().astype(np.float64)
    stored[stored == band.GetNoDataValue()] = np.nan
    scaled = gdal.Open(source) if source else file
    return stored * (scaled.GetRasterBand(1).GetScale() or 1) + (scaled.GetRasterBand(1).GetOffset() or 0)


def read(path):
    return physical(gdal.Open(path))


def warped_like(paths, path):
    """A mosaic on another file's grid, in which the first with a value counts."""
    like = gdal.Open(path)
    left, width, _, top, _, height = like.GetGeoTransform()
    columns, rows = like.RasterXSize, like.RasterYSize
    bounds = (left, top + rows * height, left + columns * width, top)
    options = {"dstSRS": like.GetProjection(), "outputBounds": bounds, "width": columns, "height": rows}
    mosaic = gdal.Warp("", paths[::-1], format="MEM", errorThreshold=0, overviewLevel="NONE", **options)
    return physical(mosaic, paths[0])
