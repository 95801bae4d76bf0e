"""What GDAL finds in one of our COGs. As a script, it reads a list of paths from stdin."""

import json
import sys
import warnings

import numpy as np
from osgeo import gdal
from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate

gdal.UseExceptions()
warnings.simplefilter("ignore", RuntimeWarning)


def stored_values(band):
    values = band.ReadAsArray().astype(np.float64)
    return np.where(values == band.GetNoDataValue(), np.nan, values)


def compare(actual, wanted, unit, exempt=False):
    """`unit` is the size of one stored step, which for floats differs from pixel to pixel."""
    both = np.isfinite(actual) & np.isfinite(wanted) & ~np.asarray(exempt)
    return {
        "compared": int(both.sum()),
        "worstError": float((np.abs(actual - wanted) / unit)[both].max(initial=0)),
        "maskMismatches": int(((np.isfinite(actual) != np.isfinite(wanted)) & ~np.asarray(exempt)).sum()),
    }


def step_of(band, values):
    return np.maximum(np.abs(values) * 1e-5, 1e-8) if band.DataType == gdal.GDT_Float32 else 1


def commonest(squares):
    classes = np.unique(np.append(squares[np.isfinite(squares)], 0))
    counts = np.stack([(squares == value).sum(axis=(1, 3)) for value in classes])
    return np.where(counts.any(0), classes[counts.argmax(0)], np.nan)


def overview_checks(band, is_classes):
    full = stored_values(band)
    for index in range(band.GetOverviewCount()):
        overview, factor = band.GetOverview(index), 2 << index
        padded = np.full((overview.YSize * factor, overview.XSize * factor), np.nan)
        padded[: band.YSize, : band.XSize] = full
        squares = padded.reshape(overview.YSize, factor, overview.XSize, factor)
        step = step_of(band, np.nanmean(np.abs(squares), axis=(1, 3)))
        yield compare(stored_values(overview), commonest(squares) if is_classes else np.nanmean(squares, axis=(1, 3)), step)


def inspect(path, is_classes=False):
    file = gdal.Open(path)
    band = file.GetRasterBand(1)
    valid = stored_values(band)
    valid = valid[np.isfinite(valid)]
    cog_warnings, cog_errors, _ = validate(path, full_check=True)
    moments = {"minimum": valid.min(), "maximum": valid.max(), "mean": valid.mean(), "stddev": valid.std()} if valid.size and file.RasterCount == 1 and not is_classes else {}
    return {
        "cogFaults": cog_errors + cog_warnings,
        "structure": file.GetMetadata("IMAGE_STRUCTURE"),
        "transform": file.GetGeoTransform(),
        "shape": [file.RasterYSize, file.RasterXSize],
        "epsg": file.GetSpatialRef().GetAuthorityCode(None),
        "scale": band.GetScale() or 1,
        "offset": band.GetOffset() or 0,
        "unit": band.GetUnitType(),
        "description": band.GetDescription(),
        "nodata": str(band.GetNoDataValue()),
        "statistics": {"count": int(valid.size), **moments},
        "overviews": [check for index in range(file.RasterCount) for check in overview_checks(file.GetRasterBand(index + 1), is_classes)],
    }


if __name__ == "__main__":
    print(json.dumps([inspect(path) for path in json.load(sys.stdin)]))
