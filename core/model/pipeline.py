"""The method, step by step: fit, validate, grid, advise. docs/method.md follows it."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..checks.close_pairs import find_close_pairs
from ..checks.local_scale import LocalScale
from ..checks.marks import Marks
from ..checks.suspects import find_suspects
from ..checks.validation import two_fold_m
from ..common.messages import tr
from ..common.progress import Progress
from ..common.statistics import Statistics
from ..data.grid import GridSource
from ..data.recipe import Recipe
from ..data.results import Calibration, Residuals
from ..estimation.robust import fit_without_outliers
from ..estimation.tuning import Tuner, Tuning
from ..geometry.lattice import Lattice
from ..interpolation import finite_difference
from ..interpolation.samples import Samples
from ..interpolation.surface import Surface
from ..interpolation.trend import AnyCovariate
from . import advice
from .assessment import (
    Flags,
    assess,
    covariate_gains,
    error_bars,
    expectation_of,
    flagged,
    island_suspects,
    statistics_of,
    tilt_of,
)
from .base_bend import bend_covariates
from .check_points import judge_check_points
from .coverage import Coverage
from .fit_advice import fit_warnings
from .geoid import Geoid
from .gridding import choose_lattice, gridded_m, lattices, surface_lattices
from .islands import Island, island_of
from .model import Model
from .screening import Screened
from .terrain import assess_terrain, prepare_terrain


class Grids(NamedTuple):
    """The grids that a build is given."""

    base: GridSource | None
    covariates: tuple[GridSource, ...]
    outside: GridSource | None
    terrain: GridSource | None


class _Validation(NamedTuple):
    marks: Marks
    residuals: Residuals
    islands: tuple[Island, ...]
    suspects: dict[int, float]  # the leave-one-out residual in metres, by input row
    scale: LocalScale | None
    calibration: Calibration | None
    statistics: dict[str, Statistics]


def fit_model(
    screened: Screened, usable: Samples, grids: Grids, recipe: Recipe, progress: Progress
) -> Model:
    """Return the model of the screened points. Its grid will cover the ``usable`` ones."""
    points, base = screened.points, grids.base
    relief = None
    if grids.terrain is not None:
        relief = prepare_terrain(grids.terrain, base, usable, recipe, progress.held())
    covariates = grids.covariates + (relief.covariates if relief else ())
    tuner, lattice = prepare_tuner(usable, base, recipe, covariates)
    mainland = screened.samples(screened.wanted & (island_of(points, recipe.islands) < 0))
    tuning, outliers = fit_without_outliers(
        tuner, mainland, points.keys, progress.part(0, 0.65), points.levelled_m
    )
    surface = tuning.surface.refined(progress.part(0.65, 0.75, tr("Fitting the surface")))

    checking = progress.part(0.75, 0.93, tr("Checking the fit"))
    found = _validate(screened, surface, tuning, outliers.flags(), recipe, checking.part(0, 0.9))
    residuals, islands, has_error = found.residuals, found.islands, recipe.method == "collocation"
    expectation = expectation_of(surface, screened, islands, checking.part(0.9, 1))
    terrain = None
    if relief:
        plain_tuner, _ = prepare_tuner(usable, base, recipe, grids.covariates)
        terrain = assess_terrain(relief, plain_tuner, found.marks, checking.part(1, 1))

    gridding = progress.part(0.93, 1, tr("Choosing the grid"))
    geoid = Geoid(base, surface, has_error, islands, scale=found.scale)
    max_step_arcmin = terrain.step_arcmin if terrain else np.inf
    if lattice is None:
        lattice = choose_lattice(geoid, usable, recipe, gridding, max_step_arcmin)
    elif terrain and recipe.method == "surface":  # the nodes it was solved on are too coarse
        lattice = surface_lattices(usable, base, recipe, max_step_arcmin)[0]
    used = screened.samples(residuals.used)
    if recipe.has_area_of_use:
        coverage = Coverage(recipe, used.places, lattice)
        geoid = replace(geoid, coverage=coverage, outside=grids.outside)
    on_grid_m = points.geoid_m[used.rows] - gridded_m(geoid, lattice, used, gridding)
    older = _on_older_model(used, recipe, grids.outside)
    gridding_cost_m = (on_grid_m - residuals.internal_m[used.rows])[~older]

    model = Model(
        points=points,
        recipe=recipe,
        geoid=geoid,
        screened=screened,
        lattice=lattice,
        residuals=residuals,
        statistics={**found.statistics, "grid": Statistics.of(on_grid_m)},
        trend=tilt_of(surface, has_error),
        terms=surface.settings.kernel.terms,
        noise_m=surface.settings.noise_m,
        tension_length_km=surface.settings.kernel.length_km,
        empirical=tuning.empirical,
        sweep=tuning.sweep,
        candidates=tuning.candidates,
        calibration=found.calibration,
        close_pairs=find_close_pairs(surface, points.keys),
        islands=tuple(island.finding for island in islands),
        covariates=covariate_gains(found.marks, progress.part(1, 1)),
        local_solves=surface.is_local,
        gridding_rms_m=Statistics.of(gridding_cost_m).rms_m,
        terrain=terrain,
        **expectation._asdict(),
    )
    model = replace(model, checks=judge_check_points(model))
    warnings = (
        *(relief.warnings if relief else ()),
        *outliers.warnings(points.keys, residuals.leave_one_out_m),
        *advice.point_warnings(model, found.suspects),
        *advice.check_warnings(model),
        *advice.layout_warnings(surface.samples),
        *fit_warnings(model, tuning),
        *advice.grid_warnings(model, int((np.isfinite(on_grid_m) & older).sum())),
    )
    return replace(model, notes=tuple(advice.notes(model, found.marks.count)), warnings=warnings)


def _validate(
    screened: Screened,
    surface: Surface,
    tuning: Tuning,
    flags: Flags,
    recipe: Recipe,
    progress: Progress,
) -> _Validation:
    """Test the final surface. Tests that refit use the tuning's quicker one."""
    marks = Marks(surface, progress.held())
    residuals, islands = assess(screened, marks, recipe.islands, flags, progress.held())
    scale, calibration = None, None
    if recipe.method == "collocation":
        scale, calibration = error_bars(marks, recipe.is_automatic, progress.part(0, 0.1))
    suspects = find_suspects(tuning.surface, progress.part(0.1, 0.3))
    suspects = marks.with_suspects(suspects, progress.part(0.3, 0.3))
    suspects.update(island_suspects(islands, marks))
    suspects = {row: miss_m for row, miss_m in suspects.items() if row not in flags}
    residuals = flagged(residuals, advice.suspect_flags(suspects))
    from_a_m, from_b_m = two_fold_m(tuning.surface, progress.part(0.3, 1))
    statistics = {
        **statistics_of(residuals),
        "two_fold_a": Statistics.of(from_a_m),
        "two_fold_b": Statistics.of(from_b_m),
    }
    return _Validation(marks, residuals, islands, suspects, scale, calibration, statistics)


def prepare_tuner(
    usable: Samples,
    base: GridSource | None,
    recipe: Recipe,
    covariates: tuple[AnyCovariate, ...] = (),
) -> tuple[Tuner, Lattice | None]:
    """Return the tuner, and the output's nodes if they are settled. Refuse what is too large."""
    output = solved = None
    if recipe.method == "surface":
        output, solved = surface_lattices(usable, base, recipe)
        finite_difference.refuse_if_too_large(len(usable), solved)
    elif recipe.step_arcmin is not None:
        output = next(lattices(usable, base, recipe, np.inf))
        output.refuse_if_too_large()
    covariates += bend_covariates(base, usable, recipe, covariates)
    return Tuner(recipe, base is not None, covariates, solved), output


def _on_older_model(used: Samples, recipe: Recipe, outside: GridSource | None) -> np.ndarray:
    """Return the mask of the points where the grid holds the older model."""
    if recipe.area is None or outside is None:
        return np.zeros(len(used), dtype=bool)
    return ~recipe.area.contains(used.latitude_deg, used.longitude_deg)
