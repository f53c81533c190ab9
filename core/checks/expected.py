"""The rms miss to expect of a new mark at a typical place among the points.

Leave-one-out answers another question. A mark with a twin is predicted too easily, and a corner
mark of a tiny network is predicted by extrapolation. So each mark is held out together with its
near neighbours, and the misses are carried over to places spread evenly among the marks:

    expected² = mean(eᵢ² / vᵢ) · mean(v(x)) · (1 + 1 / f)

eᵢ is the miss of mark i in metres. vᵢ and v(x) are the variances of the model's miss at that mark
and at a place x, the mark's own noise included. They serve only as a ratio. They are taken under
several reference covariances, which are weighted by likelihood and by a broad prior on the noise.
The result therefore does not rely on the model's own covariance being right, and it exists for the
splines too. The last factor lifts the median of a variance with f degrees of freedom to about its
true value.

A large network is sampled in windows, so the cost hardly grows with the points.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable, NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.spatial.distance import cdist

from ..common.progress import SILENT, Progress
from ..geometry.outline import Ground
from ..interpolation.covariance import FAMILY
from ..interpolation.priors import log_noise_prior
from ..interpolation.samples import COINCIDENT_ARCMIN, Samples
from ..interpolation.surface import Settings, Surface
from ..interpolation.trend import inverted
from .marks import group_by_mark

_MIN_PLACES, _MAX_PLACES = 200, 600
_NEAR = 0.5  # of the median distance from a typical place to its nearest mark
_MAX_PER_CELL = 2  # a pair shows the noise; more marks in so small a cell add little
_WINDOW_MARKS, _MAX_WINDOWS = 100, 16
_BORDER_MARKS = 6  # each mark and place of a window has at least its nearest so many in it
_LIKELIHOOD_MARKS = 64  # enough to weigh the references
_FREE_TILT_PPM = 1000.0  # leaves the tilt free, yet defined when the marks that fix it are held out
_MIN_NOISE_M = 0.005  # of a very good survey
_FEW_FREEDOMS = 4
# Each reference has a family and a half-value distance in spacings of the sites. Its noise variance
# is a multiple of the signal's semivariance at one spacing.
_SHAPES = (
    *(("exponential", 1.0), ("exponential", 8.0)),
    *(("markov", 0.3), ("markov", 1.5), ("markov", 8.0)),
    ("gaussian", 3.0),
)
_NOISE_MULTIPLES = np.array([0.02, 0.1, 0.4, 2.0, 10.0])
_MIN_CHANCE = 0.03  # of the most likely reference

_Shape = Callable[[np.ndarray], np.ndarray]  # the correlation at squared distances


class _Window(NamedTuple):
    marks: Samples  # its own, and then those of its border
    own_count: int
    places: Samples
    share: int  # its weight in the whole


def expected_miss(
    surface: Surface, ground: Ground, progress: Progress = SILENT
) -> tuple[float, int]:
    """Return the expected rms in metres, and the number of separate sites that it rests on."""
    samples = surface.samples
    count = int(np.clip(2 * len(samples), _MIN_PLACES, _MAX_PLACES))
    places = Samples.of(*ground.typical_places(count), np.zeros(count))
    typical_arcmin = float(np.median(samples.tree.query(places.places)[0]))
    near_arcmin = max(_NEAR * typical_arcmin, COINCIDENT_ARCMIN)
    marks = _thinned(samples.subset(group_by_mark(samples)[0]), near_arcmin)
    pairs = marks.tree.query_pairs(near_arcmin, output_type="ndarray")
    site_count = round(np.sum(1 / (1 + np.bincount(pairs.ravel(), minlength=len(marks)))))
    if site_count < 2:
        return np.nan, site_count
    windows = list(_windows(marks, places))
    squares_m2 = [_expected_m2(surface.settings, w, near_arcmin) for w in progress.each(windows)]
    freedom = max(site_count - len(surface.settings.design.priors()[0]), 1)
    mean_m2 = np.average(squares_m2, weights=[window.share for window in windows])
    least_m = _MIN_NOISE_M if freedom < _FEW_FREEDOMS else 0.0  # a handful can agree by luck
    return max(float(np.sqrt(mean_m2 * (1 + 1 / freedom))), least_m), site_count


def _thinned(marks: Samples, cell_arcmin: float) -> Samples:
    """Return a few marks of each cell, whatever the order of the rows."""
    cells = np.floor((marks.places - marks.places.min(axis=0)) / cell_arcmin)
    shuffle = np.sin(1e6 * (marks.latitude_deg + np.pi * marks.longitude_deg))
    order = np.lexsort((shuffle, *cells.T))
    cells, crowded = cells[order], np.zeros(len(order), dtype=bool)
    crowded[_MAX_PER_CELL:] = (cells[_MAX_PER_CELL:] == cells[:-_MAX_PER_CELL]).all(axis=1)
    return marks.subset(order[~crowded])


def _windows(marks: Samples, places: Samples) -> Iterator[_Window]:
    """Yield compact groups of marks, each weighted or sampled by the places that lie in it."""
    groups = marks.split(_WINDOW_MARKS)
    group_of_mark = np.empty(len(marks), dtype=int)
    for number, group in enumerate(groups):
        group_of_mark[group] = number
    group_of_place = group_of_mark[marks.tree.query(places.places)[1]]
    chosen = np.sort(group_of_place)
    if len(groups) > _MAX_WINDOWS:
        chosen = chosen[((np.arange(_MAX_WINDOWS) + 0.5) * len(chosen) / _MAX_WINDOWS).astype(int)]
    for number, share in zip(*np.unique(chosen, return_counts=True)):
        own, inside = groups[number], places.subset(group_of_place == number)
        around = np.vstack([marks.places[own], inside.places])
        border = np.setdiff1d(marks.tree.query(around, min(_BORDER_MARKS, len(marks)))[1], own)
        yield _Window(marks.subset(np.append(own, border)), len(own), inside, share)


def _expected_m2(settings: Settings, window: _Window, near_arcmin: float) -> float:
    marks, design = window.marks, settings.design
    among2 = cdist(marks.places, marks.places, "sqeuclidean")
    to_places2 = cdist(window.places.places, marks.places, "sqeuclidean")
    near = among2[: window.own_count] <= near_arcmin**2
    others2 = np.where(near, among2.max(), among2[: window.own_count])
    spacing2 = np.median(others2.min(axis=1), keepdims=True)

    columns = design.at(marks)
    values_m = marks.values_m - columns @ design.priors()[0]
    values_m -= design.has_bias * values_m.mean()
    for_misses, for_places = _weights(settings, window, columns, among2, to_places2, near)
    noise = max(settings.noise_m, _MIN_NOISE_M) ** 2 + marks.variance_m2
    noise /= np.median(noise)
    miss_noise, place_noise = for_misses**2 @ noise, 1 + np.mean(for_places**2 @ noise)
    shares = 1 / near.sum(axis=1)  # so that each site counts once
    misses_m2 = (for_misses @ values_m) ** 2 * shares / shares.sum()

    some, sides = slice(_LIKELIHOOD_MARKS), np.column_stack([columns, values_m])
    logs, weights = [], []
    for shape, sizes, chances in _references(
        among2[some, some], spacing2, noise[some], sides[some]
    ):
        among = shape(among2)
        miss_signal = np.sum(for_misses @ among * for_misses, axis=1)
        crossed = for_places @ among - 2 * shape(to_places2)
        place_signal = 1 + np.mean(np.sum(crossed * for_places, axis=1))
        scales_m2 = np.sum(misses_m2 / (miss_signal + sizes[:, None] * miss_noise), axis=1)
        logs.append(np.log(np.maximum(scales_m2 * (place_signal + sizes * place_noise), 1e-18)))
        noises_m2 = np.maximum(scales_m2 * sizes, 1e-12)
        weights.append(chances * np.exp(log_noise_prior(noises_m2, np.median(marks.variance_m2))))
    return float(np.exp(np.average(logs, weights=weights)))


def _references(
    among2: np.ndarray, spacing2: np.ndarray, noise: np.ndarray, sides: np.ndarray
) -> list[tuple[_Shape, np.ndarray, np.ndarray]]:
    """Return each likely correlation, with its noise variances and the likelihood of each."""
    shapes = [_shape(name, spacings * np.sqrt(spacing2[0])) for name, spacings in _SHAPES]
    sizes = [_NOISE_MULTIPLES * (1 - shape(spacing2)) for shape in shapes]
    logs = np.array(
        [
            [_log_likelihood(among + np.diag(size * noise), sides) for size in row]
            for among, row in zip((shape(among2) for shape in shapes), sizes)
        ]
    )
    chances = np.exp(logs - logs.max())
    return [found for found in zip(shapes, sizes, chances) if found[2].max() > _MIN_CHANCE]


def _shape(name: str, half_value_arcmin: float) -> _Shape:
    family = FAMILY[name]
    return lambda squared: family.correlation(squared, half_value_arcmin / family.half_value)


def _weights(
    settings: Settings,
    window: _Window,
    columns: np.ndarray,
    among2: np.ndarray,
    to_places2: np.ndarray,
    near: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows that turn the values into each held-out miss, and into each place's value.

    With W = K⁻¹, G = (XᵀWX + Λ)⁻¹XᵀW and Q = W − WXG, a set B of marks that is held out misses by
    Q[B, B]⁻¹ Q[B, :] y, and a place gets (cᵀQ + xᵀG) y.
    """
    kernel, design = settings.kernel, settings.design
    noise_m2 = np.diag(settings.noise_m2(window.marks))
    inverse = np.linalg.inv(kernel.of_squared(among2.copy()) + noise_m2)
    solved = inverse @ columns
    precisions = design.priors(settings.tilt_prior_ppm or _FREE_TILT_PPM)[1]
    gain = inverted(columns.T @ solved + np.diag(precisions)) @ solved.T
    projected = inverse - solved @ gain
    for_places = kernel.of_squared(to_places2.copy()) @ projected
    for_places += np.nan_to_num(design.at(window.places)) @ gain

    for_misses, sizes = np.empty(near.shape), near.sum(axis=1)
    for size in np.unique(sizes):
        marks = np.flatnonzero(sizes == size)
        held = np.nonzero(near[marks])[1].reshape(-1, size)
        blocks = np.linalg.pinv(projected[held[:, :, None], held[:, None, :]], hermitian=True)
        for_misses[marks] = np.einsum("ij,ijk->ik", blocks[held == marks[:, None]], projected[held])
    return for_misses, for_places


def _log_likelihood(covariance: np.ndarray, sides: np.ndarray) -> float:
    """Return the restricted log likelihood at the best scale. ``sides`` is [X, y]."""
    factor = lapack.dpotrf(covariance, lower=True)[0]
    whitened = lapack.dtrtrs(factor, sides, lower=True)[0]
    logs = np.log(np.abs(lapack.dgeqrf(whitened)[0].diagonal()).clip(min=1e-12))
    freedom = len(sides) - (sides.shape[1] - 1)
    return float(-np.log(factor.diagonal()).sum() - logs[:-1].sum() - freedom * logs[-1])
