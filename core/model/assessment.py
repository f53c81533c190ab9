"""Reading the results off a fitted surface: residuals, statistics, tilt and covariates."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from ..checks.expected import expected_miss
from ..checks.local_scale import MIN_MARKS, LocalScale
from ..checks.marks import Marks
from ..checks.suspects import suspect_limit_m
from ..checks.validation import calibrate
from ..common.messages import tr
from ..common.progress import SILENT, Progress
from ..common.statistics import Statistics
from ..data.results import Calibration, CovariateGain, Residuals, Tilt
from ..geometry.area import Area
from ..geometry.outline import Ground, Outline
from ..interpolation.surface import Surface
from ..interpolation.trend import Covariate
from .islands import Island, fit_islands, island_of
from .screening import Screened

Flags = dict[int, tuple[str, str]]  # status and reason, by input row


def assess(
    screened: Screened,
    marks: Marks,
    areas: tuple[Area, ...],
    flags: Flags,
    progress: Progress = SILENT,
) -> tuple[Residuals, tuple[Island, ...]]:
    """Return the residuals of every input point, and the biases of the islands in ``areas``."""
    surface = marks.surface
    points, fitted = screened.points, surface.samples.rows
    others = screened.usable
    others[fitted] = False
    internal_m = np.full(len(points), np.nan)
    if others.any():
        degrees = points.latitude_deg[others], points.longitude_deg[others]
        internal_m[others] = (
            screened.difference_m[others] - surface.at(*degrees, False, progress)[0]
        )

    index = island_of(points, areas)
    noise_m2 = np.maximum(surface.settings.noise_m**2 + screened.sigma_m**2, 1e-12)
    voting = np.where(screened.wanted, index, -1)
    islands = fit_islands(areas, points, voting, internal_m, noise_m2)
    for number, island in enumerate(islands):
        internal_m[index == number] -= island.finding.bias_m
    leave_one_out_m = internal_m.copy()
    for island in islands:
        leave_one_out_m[island.rows] = island.leave_one_out_m
    internal_m[fitted], leave_one_out_m[fitted] = surface.internal_m, marks.leave_one_out_m

    columns = screened.base_m, screened.difference_m, internal_m, leave_one_out_m
    return flagged(Residuals(*columns, screened.status, screened.reason), flags), islands


def flagged(residuals: Residuals, flags: Flags) -> Residuals:
    """Return the residuals with a new status and reason for some of the used points."""
    status, reason, used = residuals.status.copy(), residuals.reason.copy(), residuals.used
    for row, flag in flags.items():
        if used[row]:
            status[row], reason[row] = flag
    return replace(residuals, status=status, reason=reason)


def statistics_of(residuals: Residuals) -> dict[str, Statistics]:
    used = residuals.used
    return {
        "difference": Statistics.of(residuals.difference_m[used]),
        "internal": Statistics.of(residuals.internal_m[used]),
        "leave_one_out": Statistics.of(residuals.leave_one_out_m[used]),
    }


def error_bars(
    marks: Marks, vary: bool, progress: Progress
) -> tuple[LocalScale | None, Calibration | None]:
    """Return the local factor on the errors, if they are to vary, and how well they then hold."""
    residuals_m, errors_m = marks.leave_one_out_m, marks.leave_one_out_error_m(progress)
    if not vary or marks.count < MIN_MARKS:
        return None, calibrate(residuals_m, errors_m)
    samples = marks.surface.samples.subset(marks.firsts)
    scale = LocalScale(samples, (residuals_m / errors_m)[marks.firsts])
    return scale, calibrate(residuals_m, errors_m * scale.without_own()[marks.of_point])


def island_suspects(islands: tuple[Island, ...], marks: Marks) -> dict[int, float]:
    """Return {row: residual} for each island's worst point, if it is far beyond the mainland's."""
    limit_m, found = suspect_limit_m(marks.leave_one_out_m), {}
    for island in islands:
        sizes_m = np.nan_to_num(np.abs(island.leave_one_out_m))
        if sizes_m.max(initial=0) > limit_m:
            found[int(island.rows[sizes_m.argmax()])] = island.leave_one_out_m[sizes_m.argmax()]
    return found


class Expectation(NamedTuple):
    """The fields of a model that say what a new place will get, and where."""

    expected_m: float
    mark_count: int
    site_count: int
    outline: Outline


def expectation_of(
    surface: Surface, screened: Screened, islands: tuple[Island, ...], progress: Progress = SILENT
) -> Expectation:
    """Return what to expect among the marks. An island's marks count by their share of all."""
    samples, points = surface.samples, screened.points
    ground = Ground(samples.latitude_deg, samples.longitude_deg)
    expected_m, site_count = expected_miss(surface, ground, progress)
    outline, mark_count = ground.outline(), len(samples.distinct_places)
    if surveyed := [island for island in islands if len(island.rows)]:
        rows = np.concatenate([samples.rows, *(island.rows for island in surveyed)])
        outline = Ground(points.latitude_deg[rows], points.longitude_deg[rows]).outline()
        misses_m = [np.full(len(samples), expected_m), *(i.leave_one_out_m for i in surveyed)]
        if np.isfinite(expected_m):
            expected_m = Statistics.of(np.concatenate(misses_m)).rms_m
    return Expectation(expected_m, mark_count, site_count, outline)


def tilt_of(surface: Surface, has_error: bool) -> Tilt:
    design, coefficients = surface.settings.design, surface.trend.coefficients
    columns = design.tilt_columns
    east_ppm, north_ppm = coefficients[columns] @ design.axes
    errors_ppm = np.full(2, np.nan)
    if has_error:
        covariance = design.axes.T @ surface.trend.covariance[columns, columns] @ design.axes
        covariance += design.unseen_tilt_ppm**2 * design.unseen_axes.T @ design.unseen_axes
        errors_ppm = np.sqrt(np.abs(np.diag(covariance)))
    slope_ppm = float(np.hypot(east_ppm, north_ppm))
    return Tilt(
        design.kind,
        float(coefficients[0]) if design.has_bias else 0.0,
        slope_ppm,
        float(np.degrees(np.arctan2(-east_ppm, -north_ppm)) % 360) if slope_ppm else 0.0,
        float(east_ppm),
        float(north_ppm),
        float(errors_ppm[0]),
        float(errors_ppm[1]),
        *design.centre_deg,
    )


def covariate_gains(marks: Marks, progress: Progress) -> tuple[CovariateGain, ...]:
    """A covariate helped if it cut the squared residuals by more than twice the cut's error."""
    surface, with_m = marks.surface, marks.leave_one_out_m
    design, gains = surface.settings.design, []
    for index, (grid, _) in enumerate(design.covariates):
        if isinstance(grid, Covariate):  # the terrain and the bend have notes of their own
            continue
        fewer = replace(
            design, covariates=design.covariates[:index] + design.covariates[index + 1 :]
        )
        other = replace(surface.settings, design=fewer).fit(surface.samples, progress.held())
        without_m = Marks(other, progress.held()).leave_one_out_m
        cut = Statistics.of(without_m**2 - with_m**2)
        gains.append(
            CovariateGain(
                PurePath(grid.source).name or tr("covariate {number}", number=index + 1),
                float(surface.trend.coefficients[design.tilt_columns.stop + index]),
                Statistics.of(with_m).sd_m,
                Statistics.of(without_m).sd_m,
                bool(cut.mean_m > 2 * cut.sd_m / np.sqrt(cut.count)),
            )
        )
    return tuple(gains)
