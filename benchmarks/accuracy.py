"""Held-out accuracy on the real data sets, beside the peers."""

from __future__ import annotations

from functools import partial

import numpy as np

from . import predictors, real, table
from .predictors import Predictor, Score, ours

FOLDS = 5
NAMES = (*real.OBSERVED, *real.NETWORKS)
AUTO, PEER = "Hybrid Geoid, `auto`", "scikit-learn, Matérn 3/2 plus white noise"
METHODS = {
    AUTO: ours(covariance="auto"),
    "Hybrid Geoid, the paper's recipe": ours(),
    "Hybrid Geoid, spline in tension, smoothed": ours(method="spline"),
    "Hybrid Geoid, spline in tension, exact": ours(method="spline", noise_m=0),
    PEER: predictors.scikit_learn,
    "Verde, `SplineCV`": predictors.verde,
    "PyKrige, ordinary kriging": predictors.pykrige,
    "The plane alone": predictors.plane,
}
WITHOUT_BASE = {
    AUTO: ours(with_base=False, covariance="auto"),
    PEER: partial(predictors.scikit_learn, with_base=False),
}


def five_fold(predict: Predictor, name: str) -> Score:
    fold = np.arange(len(real.load(name)[0])) % FOLDS
    return Score.of(*np.hstack([predict(name, fold != held) for held in range(FOLDS)]))


def compare(title: str, methods: dict[str, Predictor]) -> None:
    table.heading(title, "", *NAMES)
    rms_cm = {}
    for label, predict in methods.items():
        scores = [five_fold(predict, name) for name in NAMES]
        table.row(label, *scores)
        rms_cm[label] = np.array([score.rms_cm for score in scores])
    ratios = rms_cm[AUTO] / rms_cm[PEER]
    table.row("`auto` over scikit-learn", *(f"{ratio:.2f}" for ratio in ratios))
    print(f"\nThe geometric mean of that ratio is {np.exp(np.log(ratios).mean()):.3f}.")


def main() -> None:
    compare("Held-out rms in cm (share inside the 95 % band)", METHODS)
    compare("The same without a base", WITHOUT_BASE)
