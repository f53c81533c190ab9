"""The terrain's part of the geoid: three columns in the trend, with factors that the points set.

    part = a · N_t + b · H_d / 10,000 + c · π G ρ H_s² / γ

N_t is the residual terrain's effect, H_d the damped residual height and H_s = H − H_r the smooth
height, all in metres and all as in ``interpolation.terrain_effect``. The last two columns are the
short and the long waves of the difference between a geoid and a quasigeoid.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, cast

import numpy as np

from ..checks.marks import Marks
from ..common.messages import message, tr
from ..common.progress import SILENT, Progress
from ..common.statistics import Statistics
from ..data.grid import Grid, GridSource
from ..data.recipe import Recipe
from ..data.terrain import TerrainFit
from ..estimation.base_resolution import MAX_CUTOFF_M, base_cutoff_m
from ..estimation.tuning import Tuner
from ..geometry.lattice import Lattice
from ..geometry.sphere import METRES_PER_ARCMIN
from ..interpolation.samples import Samples
from ..interpolation.surface import Surface
from ..interpolation.terrain_effect import G_RHO_OVER_GAMMA, fill_voids, residual_terrain
from ..interpolation.trend import Covariate
from .terrain_window import check_cover, heights_in, wanted_extent

_HEIGHT_SCALE = 10_000
_FINE_CUTOFF_M = 13_000.0  # a base finer than this was computed with the terrain
_MIN_GAIN = 0.02  # of the rms; a smaller gain is of no use, however steady it is
_FADE_M = 10_000.0
_MAX_GRIDDING_M = 0.0015  # the rms of the part that bilinear lookup in the output may lose


class _Column(Grid):
    """A grid that is zero beyond its nodes, so that the model has no holes there."""

    def sample(self, latitude_deg: Any, longitude_deg: Any) -> np.ndarray:
        return np.nan_to_num(super().sample(latitude_deg, longitude_deg))


@dataclass(frozen=True, eq=False)
class Terrain:
    """An elevation model made ready for the fit."""

    source: str
    cutoff_m: float
    covariates: tuple[Covariate, ...]  # in the order of the equation
    warnings: tuple[str, ...]


def prepare_terrain(
    dem: GridSource,
    base: GridSource | None,
    samples: Samples,
    recipe: Recipe,
    progress: Progress = SILENT,
) -> Terrain:
    """Compute the columns around the points. ``dem`` holds heights in metres."""
    progress = progress.part(0, 1, tr("Computing the terrain's effect"))
    extent = wanted_extent(samples.latitude_deg, samples.longitude_deg, recipe)
    heights_m, lattice = heights_in(dem, extent, progress.part(0, 0.4))
    cutoff_m = _cutoff_m(base, heights_m, lattice, progress.part(0.4, 0.6))
    filled_m = fill_voids(heights_m)
    progress(0.7)
    warnings = check_cover(dem, np.isnan(heights_m), filled_m, lattice, samples, cutoff_m)
    progress(0.8)
    places_deg = samples.latitude_deg, samples.longitude_deg
    depth_m = float(_Column(lattice, filled_m).sample(*places_deg).mean())
    effect_m, residual_m, damped_m = residual_terrain(filled_m, lattice, cutoff_m, depth_m)
    separation_m = np.pi * G_RHO_OVER_GAMMA * (filled_m - residual_m) ** 2
    separation_m -= _Column(lattice, separation_m).sample(*places_deg).mean()
    columns = effect_m, damped_m / _HEIGHT_SCALE, separation_m
    fade, priors = _fade(lattice), _priors(cutoff_m, depth_m)
    covariates = tuple(
        Covariate(_Column(lattice, values_m * fade, source=dem.source), *prior)
        for values_m, prior in zip(columns, priors)
    )
    return Terrain(dem.source, cutoff_m, covariates, tuple(warnings))


def _priors(cutoff_m: float, depth_m: float) -> list[tuple[float, float]]:
    """Return the mean and the sd of each factor before the points are seen."""
    if cutoff_m < _FINE_CUTOFF_M:  # it gets no terrain unless the points ask for it
        return [(0.0, 0.25), (0.0, 0.25), (0.0, 0.01)]
    # The height's factor is 0 for a quasigeoid, and twice this for a geoid. Either may be wanted.
    halfway = -np.pi * G_RHO_OVER_GAMMA * depth_m * _HEIGHT_SCALE
    return [(1.0, 0.25), (halfway, float(np.hypot(0.5, halfway))), (0.0, 0.5)]


def _cutoff_m(
    base: GridSource | None, heights_m: np.ndarray, lattice: Lattice, progress: Progress
) -> float:
    if base is None:  # longer waves are mostly compensated by the roots of the mountains
        return MAX_CUTOFF_M
    base_m = np.empty(lattice.shape)
    for tile in progress.each(lattice.tiles()):
        base_m[tile] = base.on(lattice.window(*tile))
    own = replace(base.lattice, north_deg=lattice.north_deg, rows=1)
    return base_cutoff_m(base_m, max(own.cell_arcmin) * METRES_PER_ARCMIN, heights_m, lattice)


def _fade(lattice: Lattice) -> np.ndarray:
    """Return weights that fall to zero at the lattice's edges, far from the points."""
    ramps = []
    for count, cell_arcmin in zip(lattice.shape, lattice.cell_arcmin):
        from_edge = np.minimum(np.arange(count), np.arange(count)[::-1])
        ramps.append(np.minimum(from_edge * cell_arcmin * METRES_PER_ARCMIN / _FADE_M, 1))
    return np.outer(*ramps)


def assess_terrain(
    terrain: Terrain, plain_tuner: Tuner, marks: Marks, progress: Progress = SILENT
) -> TerrainFit:
    """Read the factors off the fit, and compare it with a whole fit without the terrain."""
    surface, samples = marks.surface, marks.surface.samples
    without = plain_tuner.tune(samples, progress.part(0, 0.8)).surface
    with_m, without_m = marks.leave_one_out_m, Marks(without, progress.held()).leave_one_out_m
    cut = Statistics.of(without_m**2 - with_m**2)
    rms_with_m, rms_without_m = (Statistics.of(misses_m).rms_m for misses_m in (with_m, without_m))
    is_sure = cut.mean_m > cut.sd_m / np.sqrt(max(cut.count, 1))
    factors = _factors(terrain, surface)
    effect, height, separation = factors
    lattice = terrain.covariates[0].grid.lattice
    values_m = np.zeros(lattice.shape)
    for covariate, (factor, _) in zip(terrain.covariates, factors):
        values_m += factor * cast(Grid, covariate.grid).values[:, :]
    part = _Column(lattice, values_m, source=terrain.source)
    return TerrainFit(
        source=terrain.source,
        cutoff_km=terrain.cutoff_m / 1000,
        cell_m=max(part.lattice.cell_arcmin) * METRES_PER_ARCMIN,
        effect_factor=effect[0],
        effect_factor_sd=effect[1],
        height_factor=height[0],
        height_factor_sd=height[1],
        separation_factor=separation[0],
        separation_factor_sd=separation[1],
        part_sd_m=float(part.sample(samples.latitude_deg, samples.longitude_deg).std()),
        rms_with_m=rms_with_m,
        rms_without_m=rms_without_m,
        helped=bool(is_sure and rms_with_m < (1 - _MIN_GAIN) * rms_without_m),
        step_arcmin=_step_arcmin(part, samples),
        part=part,
    )


def _factors(terrain: Terrain, surface: Surface) -> list[tuple[float, float]]:
    fitted = zip(surface.settings.design.covariates, surface.covariate_coefficients())
    return [factor for (covariate, _), factor in fitted if covariate in terrain.covariates]


def _step_arcmin(part: Grid, samples: Samples) -> float:
    """Return the coarsest step on the ground that holds the part, also between the points."""
    rng, count = np.random.default_rng(0), 2000
    near = rng.integers(len(samples), size=count)
    spread_deg = samples.spacing_arcmin / 60 * rng.uniform(-1, 1, (2, count))
    places_deg = np.array([samples.latitude_deg[near], samples.longitude_deg[near]]) + spread_deg
    exact_m = part.sample(*places_deg)
    # Each place gets a cell of its own, in which it lies at random.
    down, across = rng.uniform(0, 1, (2, count))
    stretch = 1 / np.maximum(np.cos(np.radians(places_deg[0])), 0.05)
    step_arcmin = 10.0
    while step_arcmin > min(part.lattice.cell_arcmin) / 4:
        step_deg = step_arcmin / 60
        gridded_m = sum(
            (1 - abs(row - down))
            * (1 - abs(column - across))
            * part.sample(
                places_deg[0] + (row - down) * step_deg,
                places_deg[1] + (column - across) * step_deg * stretch,
            )
            for row in (0, 1)
            for column in (0, 1)
        )
        if Statistics.of(gridded_m - exact_m).rms_m <= _MAX_GRIDDING_M:
            break
        step_arcmin /= 1.25
    return step_arcmin


def terrain_note(fit: TerrainFit) -> str:
    """Return the note that gives the factors, and says whether the terrain helped."""
    if fit.helped:
        outcome = tr("The terrain helped.")
    elif fit.rms_with_m < fit.rms_without_m:
        outcome = tr("The terrain's gain is too small to be sure of.")
    else:
        outcome = tr("The terrain did not help at the points.")
    return message(
        "terrain_fit",
        "Terrain from {name}, at wavelengths under {cutoff_km:.3g} km: the factors are "
        "{effect_factor:.2f} ± {effect_factor_sd:.2f} for its effect, {height_factor:.2f} ± "
        "{height_factor_sd:.2f} for its height, and {separation_factor:.2f} ± "
        "{separation_factor_sd:.2f} for the separation of geoid and quasigeoid. The leave-one-out "
        "rms is {rms_with_m:cm} with the terrain, and {rms_without_m:cm} without it. {outcome}",
        name=PurePath(fit.source).name or tr("the elevation model"),
        outcome=outcome,
        **fit.figures(),
    )
