"""What is known of a small network before its values are seen, as weights on a grid of models.

Each model has the covariance

    K = v ((1 − q) ρ(ψ / L) + q I)

v is the variance in m², q the noise's share of it, and ρ a correlation of length L at the distance
ψ, both in arc-minutes. With v integrated out, the restricted likelihood of values y is

    log p = log Γ(f / 2) − (f / 2) log(π S) − ½ log |K / v| − ½ log |XᵀWX + Λ| + ½ log |Λ|

X holds the trend's columns, Λ their prior precisions, W is (K / v)⁻¹, S the weighted sum of squared
residuals in m², and f the degrees of freedom. Two broad priors add what surveyors know: the noise
is of the order of a centimetre, and a geoid less its base is smooth over a short distance.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import gammaln

from ..geometry.sphere import KM_PER_ARCMIN, METRES_PER_ARCMIN
from ..interpolation.covariance import FAMILY
from ..interpolation.priors import LIKELY_NOISE_M, log_noise_prior, log_student
from ..interpolation.samples import Samples
from ..interpolation.trend import USUAL_NOISE_M, Design, detrended_m

_FREE = 1e-9  # the precision of a coefficient that has no prior
# Between places d km apart, the error of a base seldom differs by more than √2 · this · √d.
_MAX_LIKELY_RELIEF_M = 0.01
_RELIEF_SPREAD = 0.8
_MIN_SQUARES_M2 = 1e-10


class Shape(NamedTuple):
    family: str
    length_arcmin: float

    def correlation(self, distance_arcmin2: np.ndarray) -> np.ndarray:
        return FAMILY[self.family].correlation(distance_arcmin2, self.length_arcmin)


class Ensemble:
    """The models of one network. Arrays over them are indexed by shape, noise share and tilt.

    A tilt is given as the rise across the network, in units of √v.
    """

    def __init__(
        self,
        samples: Samples,
        design: Design,
        shapes: list[Shape],
        noise_ratios: np.ndarray,
        tilt_rises: np.ndarray,
    ) -> None:
        self.shapes, self.noise_shares = shapes, noise_ratios / (1 + noise_ratios)
        self.length_1000_km = samples.diameter_arcmin * METRES_PER_ARCMIN / 1e6
        self._spacing_arcmin = samples.spacing_arcmin
        self._own_variance_m2 = float(np.median(samples.variance_m2))
        relative_m2 = USUAL_NOISE_M**2 + samples.variance_m2
        self.whitening = np.sqrt(np.median(relative_m2) / relative_m2)
        self._set_trend(samples, design, tilt_rises)

        squared = cdist(samples.places, samples.places, "sqeuclidean")
        scaling = np.outer(self.whitening, self.whitening)
        eigenvalues, self.vectors = np.linalg.eigh(
            [shape.correlation(squared) * scaling for shape in shapes]
        )
        shares = self.noise_shares[:, None]
        self.spectra = (1 - shares) * eigenvalues.clip(min=0)[:, None] + shares  # of K / v

    def _set_trend(self, samples: Samples, design: Design, tilt_rises: np.ndarray) -> None:
        columns, (means, precisions) = design.at(samples), design.priors()
        values_m = samples.values_m - columns @ means
        self.values_m = self.whitening * (values_m - design.has_bias * np.median(values_m))
        is_tilt = np.zeros(len(means), dtype=bool)
        is_tilt[design.tilt_columns] = True
        units = np.where(is_tilt, self.length_1000_km, np.abs(columns).max(axis=0).clip(1e-12))
        self.columns = self.whitening[:, None] * columns / units
        # A covariate's prior is in metres, and the scatter stands in for the unknown √v.
        scatter_m = 1.5 * np.median(np.abs(detrended_m(samples, design)))
        relative = precisions * (max(scatter_m, LIKELY_NOISE_M) / units) ** 2
        self._precisions = np.where(is_tilt, tilt_rises[:, None] ** -2.0, relative.clip(_FREE))
        self.freedom = len(samples) - int(np.sum(~is_tilt & (precisions == 0)))

    def normal_equations(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return [y, X]ᵀ W [y, X], XᵀWX + Λ, and the sum of the three log determinants."""
        sides = self.vectors.swapaxes(1, 2) @ np.column_stack([self.values_m, self.columns])
        weighted = sides.swapaxes(1, 2)[:, None] / self.spectra[:, :, None]
        products = (weighted @ sides[:, None])[:, :, None]
        normal = products[..., 1:, 1:] + self._precisions[:, None] * np.eye(self.columns.shape[1])
        volume = np.log(self.spectra).sum(axis=2)[..., None] + np.linalg.slogdet(normal)[1]
        return products, normal, volume - np.log(self._precisions).sum(axis=1)

    def noise_prior(self, variance_m2: np.ndarray) -> np.ndarray:
        """Return the log prior of each model's noise, given its variance v."""
        return log_noise_prior(variance_m2 * self.noise_shares[:, None], self._own_variance_m2)

    def relief_prior(self, variance_m2: np.ndarray) -> np.ndarray:
        """Return the log prior of each model's short relief. It holds only with a base."""
        spacing2 = np.array([self._spacing_arcmin**2])
        unshared = 1 - np.array([shape.correlation(spacing2) for shape in self.shapes])[..., None]
        relief_m2 = variance_m2 * (1 - self.noise_shares[:, None]) * unshared
        excess = relief_m2 / (_MAX_LIKELY_RELIEF_M**2 * self._spacing_arcmin * KM_PER_ARCMIN)
        return log_student(np.log(excess.clip(min=1)) / (2 * _RELIEF_SPREAD))


def shapes_of(families: tuple[str, ...], half_values_arcmin: np.ndarray) -> list[Shape]:
    """Return each family at each distance where the correlation is to be one half."""
    return [Shape(f, half / FAMILY[f].half_value) for f in families for half in half_values_arcmin]


def weigh(
    squares_m2: np.ndarray, volume: np.ndarray, freedom: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the log likelihood of each model, and the variance v to expect under it."""
    squares_m2 = np.maximum(squares_m2, _MIN_SQUARES_M2)
    log_likelihood = gammaln(freedom / 2) - (volume + freedom * np.log(np.pi * squares_m2)) / 2
    return log_likelihood, squares_m2 / max(freedom - 2, 1)
