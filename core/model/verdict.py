"""The plain answer: how good the model is at a new place, and whether that is good enough."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..common.formatting import centimetres
from ..common.messages import code_of, message, reworded, sentences, tr
from ..data.results import EXCLUDED, OUTLIER
from .model import Model

MET, NOT_MET, UNPROVEN, FAILED_CHECK = "met", "not_met", "unproven", "failed_check"
MIN_MARKS_TO_PROVE = 8
# The codes of the findings which show that the heights are not independent observations.
NOT_OBSERVED_CODES = (
    "points_match_published_geoid",
    "points_too_smooth",
    "points_are_rounded_separations",
    "elevation_from_receiver_geoid",
)
_FEW_MARKS = 30
_MIN_CHECKS_TO_CONFIRM = 5


@dataclass(frozen=True)
class Verdict:
    level: str  # MET, NOT_MET, UNPROVEN or FAILED_CHECK
    headline: str
    detail: str
    questions: tuple[str, ...] = ()  # findings to show beside it; they are among the warnings too
    is_narrow: bool = False  # met, but by less than the figure's own uncertainty

    @property
    def met(self) -> bool:
        return self.level == MET

    @property
    def is_clear(self) -> bool:
        """Whether it may be shown green: the target is safely met, and no question is open."""
        return self.met and not self.is_narrow and not self.questions


def verdict(model: Model) -> Verdict:
    """Return the expected accuracy, set against the recipe's target and the check points."""
    level, headline = _judgement(model)
    questions = tuple(map(reworded, model.questions))
    return Verdict(level, headline, _detail(model), questions, level == MET and _is_narrow(model))


def relative_uncertainty(model: Model) -> float:
    """Return the standard error of the expected accuracy, as a fraction of it.

    That of a plain rms is 1 / √(2n). This figure also rests on how rough the geoid seems to be,
    and the verdict benchmark finds it to scatter by about 1 / √n.
    """
    return 1 / math.sqrt(model.site_count)


def _is_narrow(model: Model) -> bool:
    if model.checks and len(model.checks.points) >= _MIN_CHECKS_TO_CONFIRM:
        return False
    return model.expected_m * (1 + relative_uncertainty(model)) > model.recipe.target_m


def _judgement(model: Model) -> tuple[str, str]:
    expected_m, target_m, checks = model.expected_m, model.recipe.target_m, model.checks
    figures = {"accuracy_cm": _shown_cm(expected_m, target_m), "target_cm": 100 * target_m}
    if checks and checks.failed:
        return FAILED_CHECK, message(
            "verdict_failed_check",
            "The check failed: the check points miss by {rms_m:cm} rms and by {worst_m:cm} at "
            "worst, which is more than the model allows.",
            rms_m=checks.statistics.rms_m,
            worst_m=checks.statistics.worst_m,
        )
    if any(code_of(question) in NOT_OBSERVED_CODES for question in model.questions):
        return UNPROVEN, message(
            "verdict_not_observations",
            "Unproven: these heights seem to come from a geoid model, and not from levelling.",
        )
    if not math.isfinite(expected_m):
        return UNPROVEN, message(
            "verdict_unknown", "Unproven: the accuracy of this model is unknown."
        )
    if model.site_count < MIN_MARKS_TO_PROVE:
        return UNPROVEN, message(
            "verdict_too_few_marks",
            "Unproven: the marks suggest about ±{accuracy_cm} cm, but {count} separate places "
            "are too few to tell. It takes at least {needed}.",
            accuracy_cm=figures["accuracy_cm"],
            count=model.site_count,
            needed=MIN_MARKS_TO_PROVE,
        )
    if expected_m > target_m:
        return NOT_MET, message(
            "verdict_not_met",
            "Expect ±{accuracy_cm} cm at a new point. This does not meet the {target_cm:g} cm "
            "target.",
            **figures,
        )
    if any(code_of(question) == "check_points_unusable" for question in model.questions):
        return UNPROVEN, message(
            "verdict_check_not_made",
            "Unproven: the marks suggest ±{accuracy_cm} cm, but no check point could be used.",
            accuracy_cm=figures["accuracy_cm"],
        )
    if checks and checks.statistics.rms_m > target_m:
        return UNPROVEN, message(
            "verdict_checks_above_target",
            "Unproven: the marks suggest ±{accuracy_cm} cm, but the check points miss by "
            "{checks_cm} cm rms, which is above the {target_cm:g} cm target.",
            checks_cm=_shown_cm(checks.statistics.rms_m, target_m),
            **figures,
        )
    if _is_narrow(model):
        return MET, message(
            "verdict_met_narrowly",
            "Expect ±{accuracy_cm} cm at a new point: within the {target_cm:g} cm target, but only "
            "just. Confirm it with {needed} or more check points.",
            needed=_MIN_CHECKS_TO_CONFIRM,
            **figures,
        )
    return MET, message(
        "verdict_met",
        "Expect ±{accuracy_cm} cm at a new point: within the {target_cm:g} cm target.",
        **figures,
    )


def _shown_cm(accuracy_m: float, target_m: float) -> str:
    """Return one decimal, or as many as it takes not to round to zero or across the target."""
    for decimals in (1, 2, 3):
        shown_m = round(100 * accuracy_m, decimals) / 100
        if shown_m > 0 and (shown_m <= target_m + 1e-12) == (accuracy_m <= target_m):
            break
    return centimetres(accuracy_m, decimals)


def _detail(model: Model) -> str:
    if not math.isfinite(model.expected_m):
        return tr("There are too few points to predict each from the others. Survey more points.")
    held_out = model.statistics["leave_one_out"]
    parts = [
        tr(
            "The expected accuracy is the rms miss at a typical place among the points, with the "
            "survey error of a new point included. Leave-one-out on {count:,} points, with the "
            "settings held fixed, gives {rms_m:cm} rms and {worst_m:cm} at worst.",
            count=held_out.count,
            rms_m=held_out.rms_m,
            worst_m=held_out.worst_m,
        )
    ]
    if model.site_count < _FEW_MARKS:
        parts.append(
            tr(
                "With so few points, the figure is itself uncertain by about {share} %.",
                share=round(100 * relative_uncertainty(model)),
            )
        )
    status = model.residuals.status
    if left_out := int(((status == OUTLIER) | (status == EXCLUDED)).sum()):
        parts.append(tr("Points left out ({count:,}) do not count.", count=left_out))
    if checks := model.checks:
        parts.append(
            tr(
                "Check points inside their 95 % band: {inside:,} of {count:,}. Their rms is "
                "{rms_m:cm}, which is {accuracy_95_m:cm} at 95 % confidence.",
                inside=checks.inside_band,
                count=len(checks.points),
                rms_m=checks.statistics.rms_m,
                accuracy_95_m=checks.accuracy_95_m,
            )
        )
    return sentences(*parts)
