"""make_scenes.py <folder> [reference data]: writes full-size scenes with the providers' block layout and scales.

With the reference data, Sentinel-2 is real pixels, mirrored to full size. Without it, and for Landsat, they are synthetic.
"""

import json
import os
import shutil
import struct
import sys

import numpy as np
from osgeo import gdal, gdal_array, osr
from scipy import ndimage

gdal.UseExceptions()
rng = np.random.default_rng(1)

# Reflectance of bare soil, and of a closed canopy.
SPECTRA = {
    "blue": (0.08, 0.025), "green": (0.11, 0.055), "red": (0.15, 0.03), "nir": (0.22, 0.42), "swir16": (0.32, 0.17),
    "rededge1": (0.17, 0.09), "rededge2": (0.19, 0.3), "rededge3": (0.205, 0.39), "swir22": (0.28, 0.07),
}
FINE = ["blue", "green", "red", "nir"]
COARSE = ["rededge1", "rededge2", "rededge3", "nir08", "swir16", "swir22"]


def smooth(size, across):
    """Random hills about `across` pixels wide, with a deviation near 1."""
    knots = rng.standard_normal((size // across + 2,) * 2, dtype=np.float32)
    return gdal_array.OpenArray(knots).ReadAsArray(buf_xsize=size, buf_ysize=size, resample_alg=gdal.GRIORA_Cubic)


def noise(size):
    return rng.standard_normal((size, size), dtype=np.float32)


def landscape(size, field):
    """Leaf cover in slanting fields, with its cloud (8 %) and water (2 %)."""
    rows, columns = np.ogrid[:size, :size]
    rows, columns = rows.astype(np.int32), columns.astype(np.int32)
    crops = rng.beta(0.9, 0.6, (size, size // 8)).astype(np.float32)
    leaves = crops[(rows + columns // 5) // field, (columns + (size - rows) // 5) // (2 * field)]
    leaves = np.clip(leaves + 0.06 * smooth(size, 12) + 0.025 * noise(size), 0, 1)
    return leaves, smooth(size, 150) + 0.2 * smooth(size, 20) > 1.2, smooth(size, 300) > 1.7


def reflectance(name, leaves, cloud, water):
    soil, canopy = SPECTRA[name.replace("nir08", "nir")]
    land = (soil + (canopy - soil) * leaves) * (1 + 0.025 * noise(len(leaves)))
    return np.where(cloud, 0.5 + land, np.where(water, 0.02 + land / 10, land))


def write(folder, name, values, metres, block, nodata, resampling="NEAREST"):
    source = gdal_array.OpenArray(np.ascontiguousarray(values))
    source.SetGeoTransform((300000, metres, 0, 5600040, 0, -metres))
    system = osr.SpatialReference()
    system.ImportFromEPSG(32636)
    source.SetSpatialRef(system)
    copy = gdal.Translate("", source, format="MEM", noData=nodata)
    copy.BuildOverviews(resampling, [2, 4, 8, 16])
    # Earth Search's overviews have blocks half as wide as the band's, which GDAL's COG driver cannot write.
    gdal.SetConfigOption("GDAL_TIFF_OVR_BLOCKSIZE", str(max(256, block // 2)))
    layout = ["TILED=YES", f"BLOCKXSIZE={block}", f"BLOCKYSIZE={block}", "COPY_SRC_OVERVIEWS=YES"]
    options = [*layout, "COMPRESS=DEFLATE", "PREDICTOR=2", "NUM_THREADS=ALL_CPUS"]
    gdal.GetDriverByName("GTiff").CreateCopy(f"{folder}/{name}.tif", copy, options=options)


def write_item(folder, properties, id="benchmark", geometry=None):
    assets = {name[:-4]: {"href": name} for name in sorted(os.listdir(folder)) if name.endswith(".tif")}
    properties = {"datetime": "2024-06-12T09:00:00Z", "view:sun_elevation": 60, **properties}
    item = {"type": "Feature", "stac_version": "1.1.0", "id": id, "geometry": geometry, "properties": properties}
    with open(f"{folder}/item.json", "w") as file:
        json.dump({**item, "assets": assets, "links": []}, file)


SENTINEL = {"platform": "sentinel-2b", "s2:processing_baseline": "05.10"}


def real(path):
    return gdal_array.LoadFile(f"{data}/{path}.tif")


def mirrored(values, size):
    return np.pad(values, [(0, size - side) for side in values.shape], "symmetric")


def real_sentinel(folder):
    """Bolzano has only the 10 m bands. The 20 m ones follow from those, by the lines that fit them in Alberta."""
    files = {"blue": "B02", "green": "B03", "red": "B04", "nir": "B08"}
    fine = {name: real(f"s2-bolzano/{file}")[:704, :934] for name, file in files.items()}
    halved = [band.reshape(352, 2, 467, 2).mean((1, 3)) for band in fine.values()]
    design = lambda bands: np.stack([np.ones(bands[0].size), *(band.ravel() for band in bands)], 1)
    known = design([real(f"s2-alberta/{file}") for file in ["B02", "B03", "B04", "B8A"]])
    is_clear = np.isin(real("s2-alberta/SCL").ravel(), [4, 5, 6])
    stored = lambda band, size: mirrored(np.clip(band, 0, 20000).astype(np.uint16) + np.uint16(1000), size)
    for name, band in fine.items():
        write(folder, name, stored(band, 10980), 10, 1024, 0, "AVERAGE")
    for name, file in zip(COARSE, ["B05", "B06", "B07", "B8A", "B11", "B12"]):
        line = np.linalg.lstsq(known[is_clear], real(f"s2-alberta/{file}").ravel()[is_clear], rcond=None)[0]
        write(folder, name, stored((design(halved) @ line).reshape(352, 467), 5490), 20, 512, 0, "AVERAGE")
    classes = real("s2-bolzano/SCL")
    step = round(classes.shape[0] / 352)
    write(folder, "scl", mirrored(classes[::step, ::step][:352, :467], 5490), 20, 512, 0)
    write_item(folder, SENTINEL)


def synthetic_sentinel(folder):
    fine = landscape(10980, 45)
    leaves, cloud, water = coarse = [layer[::2, ::2] for layer in fine]
    for names, layers, metres in [(FINE, fine, 10), (COARSE, coarse, 20)]:
        for name in names:
            write(folder, name, (reflectance(name, *layers) * 10000 + 1000).astype(np.uint16), metres, 10240 // metres, 0)
    write(folder, "scl", np.select([cloud, water, leaves > 0.3], [9, 6, 4], 5).astype(np.uint8), 20, 512, 0)
    write_item(folder, SENTINEL)


def landsat(folder, size=7800):
    leaves, cloud, water = layers = landscape(size, 15)
    y, x = (axis.astype(np.float32) - size / 2 for axis in np.ogrid[:size, :size])
    outside = np.maximum(np.abs(0.975 * x + 0.222 * y), np.abs(0.975 * y - 0.222 * x)) > 0.415 * size

    def layer(name, values, dtype, fill):
        write(folder, name, np.where(outside, fill, values).astype(dtype), 30, 256, fill or None)

    for name in ["blue", "green", "red", "nir08", "swir16", "swir22"]:
        layer(name, (reflectance(name, *layers) + 0.2) / 0.0000275, np.uint16, 0)
    # The thermal band is sensed at 100 m, and the atmosphere comes from a weather model and the terrain.
    layer("trad", ndimage.gaussian_filter(10500 - 1500 * leaves + 200 * noise(size), 1.5), np.int16, -9999)
    humidity = smooth(size, 2000) + 0.02 * smooth(size, 25)
    for name, mean, spread in [("urad", 1500, 150), ("drad", 2500, 200), ("atran", 8000, -200)]:
        layer(name, mean + spread * humidity, np.int16, -9999)
    layer("qa_pixel", np.select([cloud, water], [22280, 21952], 21824), np.uint16, 1)
    layer("qa_radsat", 0, np.uint16, 0)
    write_item(folder, {"platform": "landsat-8"})


def repeat_rows(path, times):
    """Makes a tiled TIFF `times` as tall by listing its tiles again, which takes no time and no disk."""
    with open(path, "r+b") as file:
        content = file.read()
        (start,) = struct.unpack_from("<I", content, 4)
        (count,) = struct.unpack_from("<H", content, start)
        for entry in range(start + 2, start + 2 + 12 * count, 12):
            tag, _, length, value = struct.unpack_from("<HHII", content, entry)
            if tag == 257:
                field = (4, 1, value * times)
            elif tag in (324, 325):
                field = (4, length * times, file.seek(0, os.SEEK_END))
                file.write(content[value : value + 4 * length] * times)
            else:
                continue
            file.seek(entry + 2)
            file.write(struct.pack("<HII", *field))
        file.seek(start + 2 + 12 * count)
        file.write(struct.pack("<I", 0))


def tall(folder):
    shutil.copytree(f"{root}/sentinel-2", folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("item.json"))
    for name in os.listdir(folder):
        repeat_rows(f"{folder}/{name}", 10)
    write_item(folder, SENTINEL)


def overcast(folder):
    for name in FINE + COARSE:
        os.link(f"{root}/sentinel-2/{name}.tif", f"{folder}/{name}.tif")
    write(folder, "scl", np.full((5490, 5490), 9, np.uint8), 20, 512, 0)
    write_item(folder, SENTINEL)


def cloud_mask(day):
    """Those of three real dates of a whole tile, whose cloud runs up to 71 %, each also turned over."""
    if not data:
        return np.where(smooth(5490, 150) > 0.3 * day, 9, 4).astype(np.uint8)
    scene = ["S2B_33TWM_20230810", "S2A_33TWM_20230818", "S2B_33TWM_20230820"][day % 3]
    classes = real(f"s2-slovenia/{scene}_0_L2A/SCL")
    classes = np.where(classes == 0, 4, classes).astype(np.uint8).repeat(6, 0).repeat(6, 1)
    return mirrored(classes.T if day > 3 else classes, 5490)


def swath(day):
    """The tile's part that a pass saw: its west and east ends along the top and the bottom, as shares of the width."""
    return [[(0, 1), (0, 1)], [(0.45, 1), (0.2, 1)], [(0, 0.8), (0, 0.55)]][(day - 1) // 2]


def footprint(top, bottom):
    systems = [osr.SpatialReference(), osr.SpatialReference()]
    for system, code in zip(systems, [32636, 4326]):
        system.ImportFromEPSG(code)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    corners = [(top[0], 0), (bottom[0], 1), (bottom[1], 1), (top[1], 0), (top[0], 0)]
    ring = osr.CoordinateTransformation(*systems).TransformPoints([(300000 + 109800 * x, 5600040 - 109800 * y) for x, y in corners])
    return {"type": "Polygon", "coordinates": [[point[:2] for point in ring]]}


def later_date(day):
    """The same ground under other clouds, in another swath, and with another band as its red."""

    def make(folder):
        os.link(f"{root}/sentinel-2/{['red', 'green', 'blue'][day % 3]}.tif", f"{folder}/red.tif")
        os.link(f"{root}/sentinel-2/nir.tif", f"{folder}/nir.tif")
        top, bottom = swath(day)
        y, x = (axis / 5490 for axis in np.ogrid[:5490, :5490])
        west, east = (start + (end - start) * y for start, end in zip(top, bottom))
        write(folder, "scl", cloud_mask(day) * ((x >= west) & (x < east)), 20, 512, 0)
        write_item(folder, {**SENTINEL, "datetime": f"2024-06-0{day}T09:00:00Z"}, f"date-{day}", footprint(top, bottom))

    return make


root, data = sys.argv[1], sys.argv[2:] and sys.argv[2]
sentinel = real_sentinel if data else synthetic_sentinel
dates = {f"date-{day}": later_date(day) for day in range(1, 7)}
for scene, make in {"sentinel-2": sentinel, "landsat": landsat, "tall": tall, "overcast": overcast, **dates}.items():
    if not os.path.exists(f"{root}/{scene}/item.json"):
        shutil.rmtree(f"{root}/{scene}", ignore_errors=True)
        os.makedirs(f"{root}/{scene}")
        make(f"{root}/{scene}")
