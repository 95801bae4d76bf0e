"""LOWESS and backward elimination by statsmodels, and an exponential by scipy. Reads rows of x and y from stdin."""

import json
import sys

import numpy as np
from scipy.optimize import curve_fit
from statsmodels.nonparametric.smoothers_lowess import lowess
from statsmodels.regression.linear_model import OLS


def eliminate(x, y):
    kept = list(range(x.shape[1]))
    while True:
        fit = OLS(y, np.column_stack([np.ones(len(y)), x[:, kept]])).fit()
        if len(kept) == 1 or fit.pvalues[1:].max() <= 0.05:
            return {"kept": kept, "coefficients": fit.params.tolist()}
        kept.pop(fit.pvalues[1:].argmax())


def fit_all(rows):
    x, y = np.array([row["x"] for row in rows]), np.array([row["y"] for row in rows])
    return {
        "lowess": lowess(y, x[:, 0], frac=2 / 3, it=3, return_sorted=False).tolist(),
        "exp": curve_fit(lambda x, a, b: a * np.exp(b * x), x[:, 0], y, p0=(1, 0), xtol=1e-14, ftol=1e-14)[0].tolist(),
        "stepwise": eliminate(x, y),
    }


print(json.dumps([fit_all(rows) for rows in json.load(sys.stdin)]))
