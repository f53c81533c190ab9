"""What surveyors know before they see the points: the noise is of the order of a centimetre."""

from __future__ import annotations

import numpy as np

LIKELY_NOISE_M = 0.012
_NOISE_SPREAD = 1.0  # of its natural logarithm
_FREEDOM = 5


def log_student(score: np.ndarray) -> np.ndarray:
    """Return the log density of a prior with long tails, which the points can overrule."""
    return -(_FREEDOM + 1) / 2 * np.log1p(score**2 / _FREEDOM)


def log_noise_prior(noise_m2: np.ndarray, own_variance_m2: float) -> np.ndarray:
    """Return the log prior of a typical point's whole noise, of which its own sigma is a part."""
    ratio = noise_m2 / (LIKELY_NOISE_M**2 + own_variance_m2)
    return log_student(np.log(ratio) / (2 * _NOISE_SPREAD))
