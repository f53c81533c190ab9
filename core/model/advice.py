"""The warnings and notes about a model's points, layout and grid. docs/results.md lists them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..checks.clusters import bunched_within_arcmin, wide_gap_arcmin
from ..common.messages import message, some_of, tr
from ..data.options import option
from ..data.results import SUSPECT
from ..geometry.site_grid import site_of
from ..geometry.sphere import KM_PER_ARCMIN, METRES_PER_ARCMIN
from ..interpolation.samples import Samples
from ..interpolation.surface import MAX_DENSE_POINTS
from .base_bend import bend_factor
from .gridding import GRIDDING_LIMIT_M
from .model import Model
from .terrain import terrain_note

_MAX_LISTED = 20


def suspect_flags(residuals_m: dict[int, float]) -> dict[int, tuple[str, str]]:
    """Return {row: (status, reason)} for the suspects."""
    return {row: (SUSPECT, _suspect_reason(miss_m)) for row, miss_m in residuals_m.items()}


def _suspect_reason(miss_m: float) -> str:
    return message(
        "suspect_residual",
        "leave-one-out residual {miss_m:+cm}, far beyond the rest",
        miss_m=miss_m,
    )


def _with_misses(model: Model, misses_m: dict[int, float]) -> str:
    entries = (
        tr("{name} ({miss_m:+cm})", name=model.points.keys[row], miss_m=miss_m)
        for row, miss_m in misses_m.items()
    )
    return some_of(entries, _MAX_LISTED)


def point_warnings(model: Model, suspects: dict[int, float]) -> Iterator[str]:
    keys, residuals = model.points.keys, model.residuals
    if model.recipe.kept and (unknown := sorted(set(model.recipe.kept) - set(keys))):
        yield message(
            "kept_ids_unknown",
            "No point has these ids of points to keep, so check the list: {ids}.",
            ids=some_of(unknown),
        )
    if suspects:
        yield message(
            "suspect_points",
            "1 point is suspect and still used. Its leave-one-out residual is far beyond the "
            "rest: {points}. Check it, and exclude it if it is wrong."
            if len(suspects) == 1
            else "{count} points are suspect and still used. Their leave-one-out residuals are "
            "far beyond the rest: {points}. Check each, and exclude any that is wrong.",
            count=len(suspects),
            points=_with_misses(model, suspects),
        )
    if model.close_pairs:
        pairs = (
            tr("{first} and {second} ({disagreement_m:cm} in {distance_m:,.0f} m)", **vars(pair))
            for pair in model.close_pairs
        )
        yield message(
            "close_pairs_disagree",
            "These close pairs disagree far more than the noise allows: {pairs}.",
            pairs=some_of(pairs),
        )
    unchecked = residuals.used & np.isnan(residuals.leave_one_out_m)
    if unchecked.any():
        yield message(
            "points_unchecked",
            "Nothing checks these points, because each mark alone fixes a tilt or an island's "
            "bias: {ids}. Add another mark near each.",
            ids=some_of(keys[unchecked]),
        )
    if empty := [island.name for island in model.islands if not island.count]:
        yield message(
            "islands_without_points",
            "These islands hold no point, so they got no bias of their own: {names}.",
            names=some_of(empty),
        )


def check_warnings(model: Model) -> Iterator[str]:
    if model.checks is None:
        if (model.screened.check & ~model.screened.usable).any():
            yield message(
                "check_points_unusable",
                "None of the check points could be used. Check their columns and their CRS.",
            )
        return
    points = model.checks.points
    beyond = sorted((p for p in points if not p.inside_band), key=lambda p: -abs(p.miss_m))
    if beyond:
        yield message(
            "check_points_beyond_band",
            "Check points that miss by more than their 95 % band: {count:,} of {total:,}. One in "
            "twenty may do so by chance. They are: {points}.",
            count=len(beyond),
            total=len(points),
            points=_with_misses(model, {point.row: point.miss_m for point in beyond}),
        )
    if outside := [point.id for point in points if point.outside_marks_m > 0]:
        yield message(
            "check_points_outside_marks",
            "These check points lie outside the fitted marks, so they test how the model "
            "extrapolates: {ids}.",
            ids=some_of(outside),
        )


def layout_warnings(samples: Samples) -> Iterator[str]:
    if gap_arcmin := wide_gap_arcmin(samples):
        yield message(
            "gap_splits_points",
            "A gap of {gap_km:,.1f} km splits the points, and nothing tests the model inside it. "
            "Add points there. If one point lies far off, check its position.",
            gap_km=gap_arcmin * KM_PER_ARCMIN,
        )
    elif near_arcmin := bunched_within_arcmin(samples):
        yield message(
            "points_bunched",
            "Most points have another within {distance_m:,.0f} m, which predicts them too easily, "
            "so the leave-one-out figures are too good. Quote the expected accuracy, for which "
            "such neighbours are held out together.",
            distance_m=near_arcmin * METRES_PER_ARCMIN,
        )


def grid_warnings(model: Model, on_older_model: int) -> Iterator[str]:
    """``on_older_model`` counts the used points beyond the area of use that have a value."""
    unsettled_m = model.geoid.surface.unsettled_m
    if unsettled_m > GRIDDING_LIMIT_M:
        yield message(
            "local_solves_unsettled",
            "The local solves may be up to {error_m:mm} off one exact solve, because the "
            "covariance is very long for so dense a network. A Markov or exponential covariance "
            "suits local solves better, and so does {option}.",
            error_m=unsettled_m,
            option=option("covariance", "auto"),
        )
    if model.gridding_rms_m > GRIDDING_LIMIT_M:
        yield message(
            "step_too_coarse",
            "Gridding costs {rms_m:mm} rms at the points: the step is too coarse for this model. "
            "Set a finer step with {option}, and a smaller extent if necessary.",
            rms_m=model.gridding_rms_m,
            option=option("step_arcmin"),
        )
    used = model.statistics["internal"].count
    if off_grid := used - model.statistics["grid"].count:
        yield message(
            "points_off_output_grid",
            "{count} of the {total} points used lie where the output grid has no value.",
            count=off_grid,
            total=used,
        )
    if on_older_model:
        yield message(
            "points_on_older_model",
            "{count} of the {total} points used lie beyond the area of use, where the grid holds "
            "the older model. The statistics of the grid as written include them.",
            count=on_older_model,
            total=used,
        )


def notes(model: Model, mark_count: int) -> Iterator[str]:
    fitted = len(model.geoid.surface.samples)
    if mark_count < fitted:
        yield message(
            "marks_repeated",
            "The {points:,} fitted points lie on {marks:,} marks. Leave-one-out and the two folds "
            "hold out each mark with all its repeats; the noise sweep's table does not.",
            points=fitted,
            marks=mark_count,
        )
    if site_of(model.points.crs):
        yield message(
            "site_grid_model",
            "The model is in the site's own east and north, with no CRS and no base geoid. It "
            "converts points on the same site grid. A grid for PROJ, QField or a controller "
            "cannot be made from it, because those need latitude and longitude.",
        )
    elif model.geoid.base is None:
        yield message(
            "no_base_geoid", "There is no base geoid: the points alone make this geometric geoid."
        )
    if model.local_solves:
        yield message(
            "local_solves",
            "With more than {limit:,} points, the surface was made of overlapping local solves, "
            "blended without a seam.",
            limit=MAX_DENSE_POINTS,
        )
    if bend := bend_factor(model.geoid.surface):
        yield message(
            "base_bend",
            "The base is curved between its nodes, so the correction includes that curve, times "
            "{factor:.1f} ± {factor_sd:.1f}. It shows as a fine pattern in the correction's map.",
            factor=bend[0],
            factor_sd=bend[1],
        )
    if model.terrain:
        yield terrain_note(model.terrain)
    for gain in model.covariates:
        if gain.helped:
            yield message(
                "covariate_helped",
                "The covariate {name} helped: it cut the leave-one-out sd from {without_m:cm} to "
                "{with_m:cm}.",
                name=gain.name,
                without_m=gain.sd_without_m,
                with_m=gain.sd_with_m,
            )
