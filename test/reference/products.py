"""Every built-in product, computed in float64 with GDAL and numpy. Shares no code with verdigrid."""

import functools

import numpy as np
from osgeo import gdal
from scipy.interpolate import PchipInterpolator

gdal.UseExceptions()
np.seterr(all="ignore")

THRESHOLD_TOLERANCE = 1e-6
LAI_KNOTS = np.array([(0.206, 0.975), (0.301, 1.090), (0.674, 1.808), (0.772, 1.951)])
LAND_ONLY = {"lai", "lai-crop", "fpar", "fvc", "soil-moisture"}
THERMAL = ["trad", "urad", "drad", "atran"]
BANDS_USED = {
    **dict.fromkeys(["ndvi", "rvi", "lai", "fpar", "fvc", "emissivity"], ["nir", "red"]),
    **dict.fromkeys(["evi", "lai-crop"], ["nir", "red", "blue"]),
    **dict.fromkeys(["ndii", "msi"], ["nir08", "swir16"]),
    **dict.fromkeys(["lst", "wsvi"], ["nir", "red", *THERMAL]),
    "brightness-temperature": ["trad"],
    "nwi": ["green", "swir16"],
    "soil-moisture": ["green", "swir16", "nir", "red"],
    "wetness": ["green", "swir16", "nir", "red", *THERMAL],
}


def held(values, low, high):
    return np.where(np.isfinite(values), np.clip(values, low, high), np.nan)


def normalised(a, b):
    return held((a - b) / (a + b), -1, 1)


class Scene:
    """`case` gives each band's file, scale, offset and fill, as the test states them."""

    def __init__(self, case, grid):
        self.case = case
        self.grid = grid

    def entry(self, name):
        bands = self.case["bands"]
        return bands.get(name) or bands[{"nir": "nir08", "nir08": "nir"}[name]]

    @functools.cache
    def stored(self, name, resampling="near"):
        entry = self.entry(name)
        left, width, _, top, _, height = self.grid.GetGeoTransform()
        columns, rows = self.grid.RasterXSize, self.grid.RasterYSize
        return gdal.Warp(
            "", entry["path"], format="MEM", width=columns, height=rows, resampleAlg=resampling,
            outputBounds=(left, top + rows * height, left + columns * width, top), overviewLevel="NONE",
            outputType=gdal.GDT_Float64, srcNodata=entry.get("fill", "None"), dstNodata=np.nan, errorThreshold=0,
        ).ReadAsArray()

    def bits(self, name):
        return np.nan_to_num(self.stored(name), nan=1).astype(int)

    @functools.cache
    def band(self, name):
        entry = self.entry(name)
        stored = self.stored(name, self.case.get("resampling", "near"))
        saturated = stored == 65535
        if "saturationBit" in entry:
            saturated |= self.bits("qa_radsat") >> entry["saturationBit"] & 1 == 1
        values = np.where(saturated, np.nan, stored * entry["scale"] + entry["offset"])
        return values if name in THERMAL else np.maximum(values, 0)

    def quality(self):
        """Clear, and water."""
        if "scl" in self.case["bands"]:
            return np.isin(self.stored("scl"), [2, 4, 5, 6, 7]), self.stored("scl") == 6
        return self.bits("qa_pixel") & 0b111111 == 0, self.bits("qa_pixel") & 0b10000000 != 0

    def finest(self, product):
        files = [gdal.Open(self.entry(name)["path"]) for name in BANDS_USED[product]]
        return min(files, key=lambda file: file.GetGeoTransform()[1])


def leaf_area(ndvi):
    (x2, y2), (x3, y3) = LAI_KNOTS[-2:]
    curve = np.where(ndvi > x3, y3 + (ndvi - x3) * (y3 - y2) / (x3 - x2), PchipInterpolator(*LAI_KNOTS.T)(ndvi))
    return np.where(ndvi < 0.258, 0, curve)


@functools.cache
def formula(scene, product):
    band = scene.band
    of = functools.partial(formula, scene)
    if product == "ndvi":
        return normalised(band("nir"), band("red"))
    if product == "evi":
        return held(2.5 * (band("nir") - band("red")) / evi_denominator(scene), -1, 1)
    if product == "nwi":
        return normalised(band("green"), band("swir16"))
    if product == "ndii":
        return normalised(band("nir08"), band("swir16"))
    if product == "rvi":
        return band("nir") / band("red")
    if product == "msi":
        return band("swir16") / band("nir08")
    if product == "lai":
        return leaf_area(of("ndvi"))
    if product == "lai-crop":
        return held(3.618 * of("evi") - 0.118, 0, 8)
    if product == "fpar":
        return held(1.164 * of("ndvi") - 0.143, 0, 1)
    if product == "fvc":
        return held((of("ndvi") - 0.2) / 0.3, 0, 1) ** 2
    if product == "soil-moisture":
        return np.where(of("ndvi") < 0.3, held(100 * (of("nwi") + 0.5493558) / 0.8092119, 0, 60), np.nan)
    if product == "emissivity":
        land = np.where(of("ndvi") < 0.2, 0.97, 0.985 * of("fvc") + 0.97 * (1 - of("fvc")) + 0.005)
        return np.where(scene.quality()[1], 0.991, land)
    if product == "lst":
        e = of("emissivity")
        surface = (band("trad") - band("urad")) / (e * band("atran")) - (1 - e) / e * band("drad")
        k1, k2 = scene.case["thermalConstants"]
        return held(k2 / np.log(k1 / surface + 1) - 273.15, -100, 100)
    if product == "brightness-temperature":
        k1, k2 = scene.case["thermalConstants"]
        return k2 / np.log(k1 / band("trad") + 1) - 273.15
    if product == "wetness":
        return held(np.log((of("nwi") + 1) / np.maximum(of("lst"), 10) + 1) / np.log(1.2), 0, 1)
    if product == "wsvi":
        return of("ndvi") / (of("lst") + 273.15)
    raise KeyError(product)


def evi_denominator(scene):
    return scene.band("nir") + 6 * scene.band("red") - 7.5 * scene.band("blue") + 1


def near_threshold(scene, product):
    """Pixels at which the last bit of the arithmetic decides between two results."""
    if product in ("evi", "lai-crop"):
        return np.abs(evi_denominator(scene)) < THRESHOLD_TOLERANCE
    thresholds = {"lai": 0.258, "soil-moisture": 0.3, **dict.fromkeys(["emissivity", "lst", "wetness", "wsvi"], 0.2)}
    return product in thresholds and np.abs(formula(scene, "ndvi") - thresholds[product]) < THRESHOLD_TOLERANCE


def expected(scene, product):
    clear, water = scene.quality()
    values = formula(scene, product)
    valid = clear & np.isfinite(values) & ~(water & (product in LAND_ONLY))
    for name in BANDS_USED[product]:
        valid &= np.isfinite(scene.band(name))
    return np.where(valid, values, np.nan)
