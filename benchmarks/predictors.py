"""Ways to predict the differences at held-out points. Each estimates all its own settings."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from hybrid_geoid import Recipe, build
from hybrid_geoid.core.checks.validation import BAND_95
from hybrid_geoid.core.geometry.sphere import KM_PER_ARCMIN

from . import real

# Of a data set's name and a mask of the points to fit: the others' misses and their stated sd.
Predictor = Callable[[str, np.ndarray], tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True)
class Score:
    rms_cm: float
    inside_band: float  # NaN for a method without error bars

    @classmethod
    def of(cls, misses_m: np.ndarray, stated_m: np.ndarray) -> Score:
        inside = np.where(np.isnan(stated_m), np.nan, np.abs(misses_m) < BAND_95 * stated_m)
        return cls(100 * float(np.sqrt(np.mean(misses_m**2))), float(inside.mean()))

    def __str__(self) -> str:
        band = "" if np.isnan(self.inside_band) else f" ({100 * self.inside_band:.0f} %)"
        return f"{self.rms_cm:.2f}{band}"


def ours(with_base: bool = True, **settings: Any) -> Predictor:
    def predict(name: str, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        points, base = real.load(name)
        recipe = Recipe(outlier_limit_m=None, **settings)
        model = build(points.subset(fitted), base if with_base else None, recipe)
        held = points.subset(~fitted)
        place = held.latitude_deg, held.longitude_deg
        return held.geoid_m - model.geoid_m(*place), model.misfit_sigma_m(*place)

    return predict


def plane(name: str, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    misses_m = less_plane_m(name, fitted)[~fitted]
    return misses_m, np.full(len(misses_m), np.nan)


def scikit_learn(
    name: str, fitted: np.ndarray, with_base: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    places, values_m = real.differences(name).places, less_plane_m(name, fitted, with_base)
    process = matern_process(places[fitted], values_m[fitted])
    predicted_m, stated_m = process.predict(places[~fitted], return_std=True)
    return values_m[~fitted] - predicted_m, stated_m


def matern_process(places_arcmin: np.ndarray, values_m: np.ndarray) -> Any:
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    kernel = kernels.ConstantKernel() * kernels.Matern(20, nu=1.5) + kernels.WhiteKernel(0.1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a setting that ends on its bound
        return GaussianProcessRegressor(kernel, normalize_y=True).fit(places_arcmin, values_m)


def verde(name: str, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A trend, then a biharmonic spline whose damping is cross-validated."""
    import verde

    plane_km, values_m = plane_coordinates_km(name), real.differences(name).values_m
    spline = verde.SplineCV(dampings=np.logspace(-10, -2, 5))
    chain = verde.Chain([("trend", verde.Trend(degree=1)), ("spline", spline)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the least damped trials' condition
        chain.fit(tuple(plane_km[fitted].T), values_m[fitted])
    misses_m = values_m[~fitted] - chain.predict(tuple(plane_km[~fitted].T))
    return misses_m, np.full(len(misses_m), np.nan)


def pykrige(name: str, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Ordinary kriging about the plane, with the variogram model cross-validated."""
    from pykrige.rk import Krige
    from sklearn.model_selection import GridSearchCV, KFold

    plane_km, values_m = plane_coordinates_km(name), less_plane_m(name, fitted)
    choices = {"variogram_model": ["power", "gaussian", "spherical", "exponential"]}
    search = GridSearchCV(
        Krige(nlags=20, weight=True, n_closest_points=50),
        choices,
        cv=KFold(3, shuffle=True, random_state=0),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a variogram that does not suit the data
        kriging = search.fit(plane_km[fitted], values_m[fitted]).best_estimator_.model
    predicted_m, variance_m2 = kriging.execute("points", *plane_km[~fitted].T)
    return values_m[~fitted] - np.asarray(predicted_m), np.sqrt(np.abs(np.asarray(variance_m2)))


def less_plane_m(name: str, fitted: np.ndarray, with_base: bool = True) -> np.ndarray:
    """All the differences, less the least-squares plane through some."""
    samples = real.differences(name, with_base)
    columns = np.column_stack([np.ones(len(samples)), samples.latitude_deg, samples.longitude_deg])
    coefficients = np.linalg.lstsq(columns[fitted], samples.values_m[fitted], rcond=None)[0]
    return samples.values_m - columns @ coefficients


def plane_coordinates_km(name: str) -> np.ndarray:
    """The places, projected on the plane that fits them best."""
    places = real.differences(name).places
    centred = places - places.mean(axis=0)
    return KM_PER_ARCMIN * centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
