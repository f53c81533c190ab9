"""The peer of the speed table: the paper's collocation by scikit-learn, using none of our code.

As a program, it grids the points of a .npy file of latitudes, longitudes and differences.
"""

from __future__ import annotations

import sys

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

_CHUNK = 4000  # nodes at a time: the quickest size, and it spares gigabytes


class Collocation:
    def __init__(self, points: np.ndarray, noise_m: float = 0.02) -> None:
        degrees, values_m = points[:, :2], points[:, 2]
        self._plane = np.linalg.lstsq(_columns(degrees), values_m, rcond=None)[0]
        kernel = 0.049**2 * RBF(26 / np.sqrt(2)) + 0.047**2 * RBF(47 / np.sqrt(2))
        self._process = GaussianProcessRegressor(kernel, alpha=noise_m**2, optimizer=None)
        self._process.fit(_places_arcmin(degrees), values_m - _columns(degrees) @ self._plane)

    def at(self, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The correction, and the paper's error, which leaves out the plane's."""
        chunks = np.array_split(_places_arcmin(degrees), -(-len(degrees) // _CHUNK))
        signal_m, error_m = np.hstack([self._process.predict(c, return_std=True) for c in chunks])
        return signal_m + _columns(degrees) @ self._plane, error_m

    def over_japan(self) -> tuple[np.ndarray, np.ndarray]:
        nodes = np.meshgrid(np.linspace(50, 20, 361), np.linspace(120, 150, 361), indexing="ij")
        return self.at(np.column_stack([axis.ravel() for axis in nodes]))


def _columns(degrees: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(degrees)), degrees])


def _places_arcmin(degrees: np.ndarray) -> np.ndarray:
    latitude, longitude = np.radians(degrees).T
    radius = np.cos(latitude)
    unit = radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)
    return 10_800 / np.pi * np.column_stack(unit)


if __name__ == "__main__":
    np.save(sys.argv[2], Collocation(np.load(sys.argv[1])).over_japan())
