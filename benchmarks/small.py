"""Small networks: random subsets of the real points, checked on all the others."""

from __future__ import annotations

import numpy as np

from . import predictors, real, table
from .predictors import Predictor, Score, ours

SIZES = (10, 20, 40)
DRAWS = 40
METHODS = {"`auto`": ours(covariance="auto"), "Paper's recipe": ours(), "Plane": predictors.plane}


def mean_score(predict: Predictor, name: str, size: int) -> Score:
    random, count = np.random.default_rng(size), len(real.load(name)[0])
    scores = [Score.of(*predict(name, random.permutation(count) < size)) for _ in range(DRAWS)]
    return Score(*np.mean([(score.rms_cm, score.inside_band) for score in scores], axis=0))


def main() -> None:
    title = f"Mean held-out rms in cm (share inside the 95 % band), {DRAWS} subsets each"
    table.heading(title, "Data", "Points", *METHODS)
    for name in real.OBSERVED:
        for size in SIZES:
            table.row(name, size, *(mean_score(way, name, size) for way in METHODS.values()))
