"""The figures that describe a set of residuals."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

_SD_PER_MAD = 1.4826  # for a normal distribution


@dataclass(frozen=True)
class Statistics:
    """NaN stands for a figure that too few values leave undefined."""

    count: int
    mean_m: float
    sd_m: float
    max_m: float
    min_m: float
    rms_m: float

    @classmethod
    def of(cls, values_m: np.ndarray) -> Statistics:
        """Statistics of the finite values; the standard deviation uses n − 1."""
        known = values_m[np.isfinite(values_m)]
        if not len(known):
            return cls(0, *[math.nan] * 5)
        sd_m = known.std(ddof=1) if len(known) > 1 else math.nan
        figures = known.mean(), sd_m, known.max(), known.min(), np.sqrt(np.mean(known**2))
        return cls(len(known), *map(float, figures))

    @property
    def worst_m(self) -> float:
        return max(self.max_m, -self.min_m)


def robust_sd(values: np.ndarray) -> float:
    """The standard deviation that the median absolute deviation implies."""
    return _SD_PER_MAD * float(np.nanmedian(np.abs(values - np.nanmedian(values))))
