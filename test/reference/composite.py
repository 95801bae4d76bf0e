"""For each of our composites, how it differs from numpy's of the same passes."""

import json
import sys
import warnings

import numpy as np
from rasters import read, warped_like

warnings.simplefilter("ignore", RuntimeWarning)


def compare(case):
    stack = np.array([warped_like(files, case["ours"]) for files in case["passes"]])
    expected, ours = getattr(np, f"nan{case['method']}")(stack, axis=0), read(case["ours"])
    differs = (np.isnan(ours) != np.isnan(expected)) | (np.abs(ours - expected) > 0.51e-4)
    counts = np.isfinite(stack).sum(axis=0)
    return {
        "differing": differs.mean(),
        "miscounted": (read(case["count"]) != counts).mean() if "count" in case else 0,
        "deepest": int(counts.max()),
    }


print(json.dumps([compare(case) for case in json.load(sys.stdin)]))
