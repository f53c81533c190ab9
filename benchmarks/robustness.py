"""What blunders leave in the model, and how often a clean network loses a good point."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hybrid_geoid import Recipe, Term
from hybrid_geoid.core.checks.outlier_findings import Fate
from hybrid_geoid.core.common.progress import SILENT
from hybrid_geoid.core.estimation.robust import fit_without_outliers
from hybrid_geoid.core.estimation.tuning import Tuner
from hybrid_geoid.core.geometry.sphere import KM_PER_ARCMIN, positions_arcmin
from hybrid_geoid.core.interpolation.covariance import Covariance
from hybrid_geoid.core.interpolation.samples import Samples
from hybrid_geoid.core.interpolation.surface import Surface

from . import real, table

TRIALS = 200
HARMLESS_M = 0.02
WAYS: dict[str, dict[str, Any]] = {
    "`auto`": {"covariance": "auto"},
    "Paper's recipe": {},
    "Spline": {"method": "spline"},
}


class Site(NamedTuple):
    marks: int
    side_km: float
    relief_m: float  # the sigma of a Markov signal, whose length is a quarter of the side
    noise_m: float

    def __str__(self) -> str:
        return f"{self.marks} marks, {self.side_km:g} km, {100 * self.noise_m:g} cm noise"

    def draws(self) -> Iterator[Samples]:
        """Yield synthetic differences."""
        random, side_arcmin = np.random.default_rng(self.marks), self.side_km / KM_PER_ARCMIN
        signal = Covariance((Term(side_arcmin / 4, self.relief_m, "markov"),))
        for _ in range(TRIALS):
            degrees = random.uniform(0, side_arcmin / 60, (2, self.marks))
            matrix = signal.matrix(positions_arcmin(*degrees)) + self.noise_m**2 * np.eye(
                self.marks
            )
            values_m = np.linalg.cholesky(matrix) @ random.normal(size=self.marks)
            yield Samples.of(*degrees, 0.3 + values_m)


SMALL, TOWN = Site(12, 9, 0.01, 0.012), Site(30, 40, 0.03, 0.015)
# The blunders, and how many times the first mark was observed, always with the same blunder.
PLANTED = (
    ("One of 12 cm", SMALL, (0.12,), 1),
    ("Three of 1 m", TOWN, (1.0, 1.0, 1.0), 1),
    ("One of 30 cm, observed twice", TOWN, (0.3,), 2),
)
CLEAN = (SMALL, TOWN, Site(15, 40, 0.1, 0.02), Site(100, 150, 0.05, 0.035))


def fitted(
    samples: Samples, way: dict[str, Any], heights_m: np.ndarray | None = None
) -> tuple[Surface, list[int]]:
    """Return the surface, and the rows that were removed. The heights are by input row."""
    heights_m = None if heights_m is None else heights_m[samples.rows]
    samples = replace(samples, rows=np.arange(len(samples)))
    tuner = Tuner(Recipe(**way), has_base=True)
    keys = samples.rows.astype(str)
    tuning, outliers = fit_without_outliers(tuner, samples, keys, SILENT, heights_m)
    return tuning.surface, outliers.rows(Fate.REMOVED)


def harm(site: Site, blunders_m: tuple[float, ...], times: int, way: dict[str, Any]) -> str:
    """Compare with the model of the good marks alone, at all the marks."""
    random, harms_m, lost = np.random.default_rng(0), [], []
    for samples in site.draws():
        count = len(blunders_m)
        good, _ = fitted(samples.subset(np.arange(count, site.marks)), way)
        samples.values_m[:count] += random.choice([-1, 1], count) * blunders_m
        surface, removed = fitted(
            samples.subset(np.r_[: site.marks, [0] * (times - 1)].astype(int)), way
        )
        harms_m.append(np.abs(surface.residuals_m(samples) - good.residuals_m(samples)).max())
        lost.append(any(count <= row < site.marks for row in removed))
    harmless = np.mean(np.array(harms_m) < HARMLESS_M)
    return f"{100 * np.median(harms_m):.1f} cm, {100 * harmless:.0f} %, {100 * np.mean(lost):.0f} %"


def real_subsets(name: str, size: int) -> Iterator[Samples]:
    samples, random = real.differences(name), np.random.default_rng(size)
    for _ in range(TRIALS):
        yield samples.subset(random.permutation(len(samples))[:size])


def losing(networks: list[Samples], heights_m: np.ndarray | None = None) -> list[str]:
    lost = [[bool(fitted(one, way, heights_m)[1]) for way in WAYS.values()] for one in networks]
    return [f"{100 * share:.1f} %" for share in np.mean(lost, axis=0)]


def main() -> None:
    title = "Median worst harm, trials with under 2 cm of it, trials that lose a good mark"
    table.heading(title, "Blunders", "Network", *WAYS)
    for label, site, blunders_m, times in PLANTED:
        table.row(label, site, *(harm(site, blunders_m, times, way) for way in WAYS.values()))
    table.heading("Clean networks that lose a point", "Network", *WAYS)
    for site in CLEAN:
        table.row(site, *losing(list(site.draws())))
    for name in real.OBSERVED:
        networks, heights_m = list(real_subsets(name, 20)), real.load(name)[0].levelled_m
        table.row(f"{name}, 20 marks, N alone", *losing(networks))
        if np.isfinite(heights_m).any():
            table.row(f"{name}, 20 marks, with H", *losing(networks, heights_m))
