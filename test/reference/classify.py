"""How our class maps and confusion matrix differ from scikit-learn's and scipy's."""

import json
import sys

import numpy as np
from rasters import read
from scipy import ndimage
from sklearn.cluster import KMeans
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.metrics import cohen_kappa_score, confusion_matrix

task = json.load(sys.stdin)
bands = np.stack([np.maximum(0, read(path)) for path in task["bands"]], axis=-1)
clear = np.isin(read(task["scl"]), [2, 4, 5, 6, 7]) & (bands > 0).all(axis=-1)
names = sorted({square["class"] for square in task["squares"]})

x, y, folds = [], [], []
for value, name in enumerate(names, 1):
    for index, square in enumerate(square for square in task["squares"] if square["class"] == name):
        inside = np.s_[square["row"] : square["row"] + square["side"], square["column"] : square["column"] + square["side"]]
        pixels = bands[inside][clear[inside]]
        x, y, folds = x + list(pixels), y + [value] * len(pixels), folds + [index % 5] * len(pixels)
x, y, folds = map(np.array, (x, y, folds))


def fit(chosen):
    return QuadraticDiscriminantAnalysis(priors=np.full(len(names), 1 / len(names))).fit(x[chosen], y[chosen])


held_out = np.zeros_like(y)
for fold in range(5):
    held_out[folds == fold] = fit(folds != fold).predict(x[folds == fold])
classes = np.zeros(clear.shape)
classes[clear] = fit(folds >= 0).predict(bands[clear])

# The filter is judged on our own classes, so that it must agree in every pixel.
plain = np.nan_to_num(read(task["plain"]))
votes = [ndimage.convolve(2 * (plain == value), np.ones((5, 5), int), mode="constant") + (plain == value) for value in range(1, len(names) + 1)]
filtered = np.where(plain > 0, np.argmax(votes, axis=0) + 1, 0)

scaled = bands[clear][::40] / bands[clear].std(axis=0)
clusters = read(task["clusters"])[clear][::40]
spread = sum(((scaled[clusters == k] - scaled[clusters == k].mean(axis=0)) ** 2).sum() for k in np.unique(clusters))
print(
    json.dumps(
        {
            "differing": (plain != classes).mean(),
            "misfiltered": int((np.nan_to_num(read(task["filtered"])) != filtered).sum()),
            "changedByFilter": (filtered != plain).mean(),
            "matrix": confusion_matrix(y, held_out).tolist(),
            "kappa": cohen_kappa_score(y, held_out),
            "clusters": np.unique(np.nan_to_num(clusters)).tolist(),
            "spread": spread / KMeans(len(np.unique(clusters)), n_init=4, random_state=0).fit(scaled).inertia_,
        }
    )
)
