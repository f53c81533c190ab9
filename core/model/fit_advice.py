"""The warnings about a model's trend, noise and error bars. docs/results.md lists them."""

from __future__ import annotations

from collections.abc import Iterator

from ..checks.overshoot import Probes, oscillates
from ..checks.validation import band_holds_enough
from ..common.messages import message, tr
from ..data.options import option
from ..data.results import Calibration, Sweep
from ..estimation.tuning import MIN_POINTS_TO_ESTIMATE, Tuning
from ..interpolation.surface import Surface
from ..interpolation.trend import Design
from .model import Model


def fit_warnings(model: Model, tuning: Tuning) -> Iterator[str]:
    if tuning.too_few:
        yield _too_few_warning(tuning.surface)
    yield from _tilt_warnings(tuning.surface.settings.design)
    if model.sweep is None:  # The sweep checks for overshoot itself.
        yield from _overshoot_warnings(model, tuning.surface)
    elif warning := sweep_warning(model.sweep):
        yield warning
    if model.calibration and not model.calibration.honest:
        yield error_bar_warning(model.calibration, _error_bar_remedy(model, tuning))
    for gain in model.covariates:
        if not gain.helped:
            yield message(
                "covariate_did_not_help",
                "The covariate {name} did not clearly help, and is better left out.",
                name=gain.name,
            )


def _too_few_warning(surface: Surface) -> str:
    return message(
        "too_few_to_estimate",
        "{count} points are too few to estimate a covariance; that takes {needed}. The model is "
        "the trend alone, with a noise of {noise_m:cm}, and its statistics are only a rough guide."
        if surface.settings.kernel.reach_arcmin == 0
        else "{count} points are too few to estimate the noise; that takes {needed}. The model "
        "assumes a noise of {noise_m:cm}, and its statistics are only a rough guide.",
        count=len(surface.samples),
        needed=MIN_POINTS_TO_ESTIMATE,
        noise_m=surface.settings.noise_m,
    )


def _tilt_warnings(design: Design) -> Iterator[str]:
    if design.along_line:
        yield message(
            "points_along_line",
            "The points lie along one line, as on a road, so the tilt across it was not fitted. "
            "The model holds only near that line. Add points to either side to go further."
            if len(design.unseen_axes)
            else "The points lie along one line, as on a road, so the tilt across it is barely "
            "known. The model holds only near that line. Add points to either side to go further.",
        )
    elif len(design.unseen_axes):
        yield message(
            "tilt_not_fitted",
            "The points are too few or too close together to show the whole tilt, so it was "
            "fitted in one direction only. The model holds only among the points."
            if len(design.axes)
            else "The points are too few or too close together to show a tilt, so it was fitted "
            "in no direction. The model holds only among the points.",
        )


def sweep_warning(sweep: Sweep) -> str:
    """Return the warning for a sweep that ended at a limit, or an empty text."""
    if sweep.ended == "floor":
        return message(
            "sweep_at_floor",
            "The noise sweep ended at its floor of {noise_m:cm}, the least value tried. "
            "Leave-one-out could not tell noise from short detail, so the surface passes almost "
            "through each point.",
            noise_m=sweep.chosen_m,
        )
    if sweep.ended == "cap":
        return message(
            "sweep_at_cap",
            "The noise sweep ended at its cap of {noise_m:cm}: neighbouring points do not help to "
            "predict each other. The model is the trend alone, and their scatter about it is the "
            "noise. That is usual on a small site.",
            noise_m=sweep.chosen_m,
        )
    return ""


def _overshoot_warnings(model: Model, surface: Surface) -> Iterator[str]:
    overshoot_m = Probes(surface.samples, surface.settings.design).overshoot_m(surface)
    if oscillates(overshoot_m, model.statistics["leave_one_out"].sd_m):
        yield message(
            "surface_overshoots",
            "Between the points the surface swings {overshoot_m:cm} beyond those around it, "
            "which leave-one-out does not show. Raise the noise with {option}.",
            overshoot_m=overshoot_m,
            option=option("noise_m"),
        )


def error_bar_warning(calibration: Calibration, remedy: str) -> str:
    """Return the warning for error bars that do not match the leave-one-out residuals."""
    evidence = tr(
        "The leave-one-out residuals are {ratio:.2f} times their stated size, and the 95 % band "
        "holds {percent:.0f} % of them.",
        ratio=calibration.ratio,
        percent=100 * calibration.inside_95,
    )
    values = {"evidence": evidence, "remedy": remedy, "ratio": calibration.ratio}
    if calibration.ratio > 1:
        return message(
            "error_bars_too_short", "The error bars are too short. {evidence} {remedy}", **values
        )
    if band_holds_enough(calibration.inside_95, calibration.count):
        return message(
            "error_bars_too_long", "The error bars are too long. {evidence} {remedy}", **values
        )
    return message(
        "error_bars_uneven",
        "The error bars are too short at some points. {evidence} {remedy}",
        **values,
    )


def _error_bar_remedy(model: Model, tuning: Tuning) -> str:
    if model.usual_sigma_m > model.accuracy_m:
        return tr(
            "The points' own sigma is about {sigma_m:cm}: check it, and its unit.",
            sigma_m=model.usual_sigma_m,
        )
    if model.recipe.is_automatic or len(tuning.surface.samples) < MIN_POINTS_TO_ESTIMATE:
        return tr("The heights themselves are not affected.")
    return tr(
        "The automatic covariance may do better: {option}.", option=option("covariance", "auto")
    )
