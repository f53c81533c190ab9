"""Held-out accuracy on the real data sets, beside the peers."""

from __future__ import annotations

import numpy as np

from . import predictors, real, table
from .predictors import Predictor, Score, ours

FOLDS = 5
METHODS = {
    "Hybrid Geoid, `auto`": ours(covariance="auto"),
    "Hybrid Geoid, the paper's recipe": ours(),
    "Hybrid Geoid, spline in tension, smoothed": ours(method="spline"),
    "Hybrid Geoid, spline in tension, exact": ours(method="spline", noise_m=0),
    "scikit-learn, Matérn 3/2 plus white noise": predictors.scikit_learn,
    "Verde, `SplineCV`": predictors.verde,
    "PyKrige, ordinary kriging": predictors.pykrige,
    "The plane alone": predictors.plane,
}


def five_fold(predict: Predictor, name: str) -> Score:
    fold = np.arange(len(real.load(name)[0])) % FOLDS
    return Score.of(*np.hstack([predict(name, fold != held) for held in range(FOLDS)]))


def main() -> None:
    table.heading("Held-out rms in cm (share inside the 95 % band)", "", *real.OBSERVED)
    for label, predict in METHODS.items():
        table.row(label, *(five_fold(predict, name) for name in real.OBSERVED))
