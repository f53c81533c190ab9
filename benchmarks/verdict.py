"""How near ``expected_m`` comes to the true rms at new places, on synthetic and real networks."""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from hybrid_geoid import Grid, Lattice, Model, Points, Recipe, build
from hybrid_geoid.core.model.verdict import relative_uncertainty, verdict

from . import real, table

LAYOUTS = ("even", "paired", "clustered", "linear", "linear, paired")
SIZES = (5, 8, 12, 30, 100, 500)
RECIPES = {
    "`empirical`": Recipe(),
    "`auto`": Recipe(covariance="auto"),
    "`spline`": Recipe(method="spline"),
}
REAL_SIZES = (6, 12, 40, 150)
DRAWS = 18
_NEW_PLACES, _WAVES = 400, 300
_BLUNDER_M = 5.0  # such a mark tests no model
_KM_PER_DEGREE = 111.195
_BASE = Grid(Lattice(10, -10, 0.5, 0.5, 41, 41), np.full((41, 41), 20.0))


class Trial(NamedTuple):
    marks: Points
    new: Points  # at places spread evenly among the marks, with the same noise


def _places_km(layout: str, count: int, random: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the marks, about 6 km apart if they were spread evenly, and the new places."""
    sites = (count + 1) // 2 if "paired" in layout else count
    site = np.arange(count) % sites
    if "linear" in layout:
        along = 3.0 * (np.arange(sites) + random.uniform(-0.3, 0.3, sites)) * count / sites
        along = along[site] + 0.25 * (np.arange(count) >= sites)
        both = np.append(along, random.uniform(along.min(), along.max(), _NEW_PLACES))
        line = np.column_stack([both - both.mean(), 0.04 * count * np.sin(2 * both / count)])
        return line[:count], line[count:]
    side = 6 * np.sqrt(count)
    if layout == "clustered":
        towns = max(3, round(np.sqrt(count)))
        marks = random.uniform(0, side, (towns, 2))[site % towns] + random.normal(0, 1, (count, 2))
    else:
        marks = random.uniform(0, side, (sites, 2))[site] + random.normal(0, 0.15, (count, 2))
    new = random.uniform(marks.min(axis=0), marks.max(axis=0), (20 * _NEW_PLACES, 2))
    return marks, new[Delaunay(marks).find_simplex(new) >= 0][:_NEW_PLACES]


def trial(layout: str, count: int, seed: int) -> Trial:
    """Return a network over a random field: rough to smooth, 1 to 6 cm, and 5 to 40 km long."""
    random = np.random.default_rng([seed, count, LAYOUTS.index(layout)])
    places_km = np.vstack(_places_km(layout, count, random))
    sigma_m, length_km, noise_m = np.exp(
        random.uniform(*np.log([[0.01, 5, 0.005], [0.06, 40, 0.02]]))
    )
    # Waves drawn from Student's t give the exponential, Markov and Gaussian covariances.
    freedom = (1, 3, 1000)[seed % 3]
    waves = random.normal(size=(2, _WAVES)) / np.sqrt(random.chisquare(freedom, _WAVES) / freedom)
    phases = places_km @ waves / length_km + random.uniform(0, 2 * np.pi, _WAVES)
    geoid_m = 20.3 + sigma_m * np.sqrt(2 / _WAVES) * np.cos(phases).sum(axis=1)
    geoid_m += places_km @ random.normal(0, 0.0005, 2) + random.normal(0, noise_m, len(geoid_m))
    points = Points(*(places_km[:, ::-1] / _KM_PER_DEGREE).T, geoid_m)
    return Trial(points.subset(np.r_[:count]), points.subset(np.r_[count : len(points)]))


def rms_at(model: Model, points: Points) -> float:
    misses_m = points.geoid_m - model.geoid_m(points.latitude_deg, points.longitude_deg)
    return float(np.sqrt(np.mean(misses_m**2)))


def ratios(layout: str, count: int, recipe: Recipe, draws: int) -> np.ndarray:
    """Return the median of ``expected_m``, and that of ``accuracy_m``, over the true rms."""
    found = []
    for seed in range(draws):
        marks, new = trial(layout, count, seed)
        model = build(marks, _BASE, recipe)
        found.append(np.array([model.expected_m, model.accuracy_m]) / rms_at(model, new))
    return np.median(found, axis=0)


def real_ratios(name: str, count: int) -> np.ndarray:
    """Return the same for random subsets of real marks, tested on the other marks among them."""
    (points, base), found = real.load(name), []
    difference_m = real.differences(name).values_m
    points = points.subset(np.abs(difference_m - np.median(difference_m)) < _BLUNDER_M)
    for seed in range(DRAWS):
        fitted = np.random.default_rng(seed).permutation(len(points)) < count
        model = build(points.subset(fitted), base, RECIPES["`auto`"])
        among = model.outline.outside_m(points.latitude_deg, points.longitude_deg) == 0
        if (among & ~fitted).sum() >= 3:
            true_m = rms_at(model, points.subset(among & ~fitted))
            found.append(np.array([model.expected_m, model.accuracy_m]) / true_m)
    return np.median(found, axis=0)


def scatter(count: int) -> list[str]:
    """Return how far ``expected_m`` scatters on all layouts, and how often it misleads.

    The target is set at two thirds of the true rms, so no verdict should meet it.
    """
    logs, stated, verdicts = [], [], []
    for layout, seed in product(LAYOUTS, range(_draws(count))):
        marks, new = trial(layout, count, seed)
        model = build(marks, _BASE, RECIPES["`auto`"])
        true_m = rms_at(model, new)
        logs.append(np.log(model.expected_m / true_m))
        stated.append(relative_uncertainty(model))
        recipe = replace(model.recipe, target_m=true_m / 1.5)
        verdicts.append(verdict(replace(model, recipe=recipe)))
    met, green = np.mean([(one.met, one.is_clear) for one in verdicts], axis=0)
    return [f"{100 * share:.0f} %" for share in (np.std(logs), np.mean(stated), met, green)]


def _draws(count: int) -> int:
    """Return more draws for a small network, whose figures scatter widely."""
    return 3 * DRAWS if count < 30 else DRAWS if count < 500 else DRAWS // 2


def main() -> None:
    title = "Median of expected_m ÷ true rms (leave-one-out ÷ true rms)"
    table.heading(title, "Method", "Layout", *map(str, SIZES))
    for (name, recipe), layout in product(RECIPES.items(), LAYOUTS):
        cells = (
            "{:.2f} ({:.2f})".format(*ratios(layout, count, recipe, _draws(count)))
            for count in SIZES
        )
        table.row(name, layout, *cells)
    columns = "Marks", "Scatter", "Stated", "Wrongly met", "Wrongly green"
    table.heading("`auto`, where the true rms is 1.5 times the target", *columns)
    for count in SIZES[1:-1]:
        table.row(str(count), *scatter(count))
    table.heading("The ratios of `auto` on subsets of real marks", "Data", *map(str, REAL_SIZES))
    for name in (name for name in real.FILES if name != "Japan"):
        sizes = [count for count in REAL_SIZES if count < 0.7 * len(real.load(name)[0])]
        cells = ["{:.2f} ({:.2f})".format(*real_ratios(name, count)) for count in sizes]
        table.row(name, *cells, *[""] * (len(REAL_SIZES) - len(sizes)))
