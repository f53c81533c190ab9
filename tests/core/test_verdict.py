"""The verdict never rounds its way to the wrong answer."""

from types import SimpleNamespace

import numpy as np
import pytest

from hybrid_geoid import Recipe
from hybrid_geoid.core.statistics import Statistics
from hybrid_geoid.core.verdict import verdict


def model_with(accuracy_m):
    return SimpleNamespace(
        accuracy_m=accuracy_m,
        recipe=Recipe(),
        statistics={"leave_one_out": Statistics.of(np.array([accuracy_m, -accuracy_m]))},
        residuals=SimpleNamespace(status=np.array(["used", "suspect", "outlier", "excluded"])),
    )


@pytest.mark.parametrize(
    ("accuracy_m", "met", "words"),
    [
        (0.0282, False, "±2.8 cm at a new point: short of the 2 cm"),
        (0.0204, False, "±2.04 cm"),
        (0.0199, True, "±2.0 cm at a new point: within the 2 cm"),
        (0.0003, True, "±0.03 cm"),
        (np.nan, False, "unknown"),
    ],
)
def test_the_headline(accuracy_m, met, words):
    found = verdict(model_with(accuracy_m))
    assert found.met == met and words in found.headline


def test_the_detail_owns_up_to_what_flatters_the_figure():
    detail = verdict(model_with(0.01)).detail
    assert "covariance held fixed" in detail and "left out (2)" in detail
