"""Cuts squares of one kind of ground out of a real scene, and writes each as a scene of its own.

"kinds" maps a name to the quality band's classes, or to its "bit". Prints the paths of the new items.
"""

import json
import sys
from pathlib import Path

import numpy as np
from osgeo import gdal
from scipy.ndimage import minimum_filter

gdal.UseExceptions()
job = json.load(sys.stdin)
source = Path(job["item"])
item = json.loads(source.read_text())
assets = {key: asset for key, asset in item["assets"].items() if key in job["assets"]}
quality = gdal.Open(str(source.parent / assets[job["quality"]]["href"]))
flags = quality.ReadAsArray()
left, width, _, top, _, height = quality.GetGeoTransform()

paths = []
for kind, marks in job["kinds"].items():
    is_kind = flags >> marks["bit"] & 1 if "bit" in marks else np.isin(flags, marks["classes"])
    for side in job["sides"]:
        centres = np.argwhere(minimum_filter(is_kind.astype("uint8"), side + 1, mode="constant"))
        if len(centres) == 0:
            continue
        row, column = centres[len(centres) // 2] - side // 2
        window = [left + column * width, top + row * height, left + (column + side) * width, top + (row + side) * height]
        folder = Path(job["out"], f"{kind}-{side}")
        folder.mkdir()
        for asset in assets.values():
            gdal.Translate(str(folder / asset["href"]), str(source.parent / asset["href"]), projWin=window)
        (folder / "item.json").write_text(json.dumps({**item, "assets": assets}))
        paths.append(str(folder / "item.json"))
print(json.dumps(paths))
