"""Saved models and scripts name our parameters, and give each choice by its position."""

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm

from hybrid_geoid.core.heights import TARGETS
from hybrid_geoid.core.recipe import ANGLES, AXES, DECIMALS, METHODS, TRENDS


def algorithms():
    every = QgsApplication.processingRegistry().providerById("hybridgeoid").algorithms()
    return [a for a in every if not isinstance(a, QgsProcessingModelAlgorithm)]


def test_choices_keep_their_places():
    """A new one goes at the end."""
    assert METHODS[:3] == ("collocation", "spline", "surface")
    assert TRENDS[:3] == ("plane", "bias", "none")
    assert TARGETS[:2] == ("levelled", "ellipsoidal")
    assert ANGLES[:3] == ("degrees", "packed", "packed-decimal")
    assert (DECIMALS[:2], AXES[:2]) == (("point", "comma"), ("x-east", "x-north"))


def test_one_name_offers_the_same_choices_everywhere():
    choices = {"HEIGHT_UNIT": ["m", "cm", "mm", "ft", "us-ft"]}
    for algorithm in algorithms():
        for parameter in algorithm.parameterDefinitions():
            if parameter.type() == "enum":
                known = choices.setdefault(parameter.name(), parameter.options())
                assert parameter.options() == known, (algorithm.name(), parameter.name())
