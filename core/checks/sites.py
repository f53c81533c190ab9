"""Which points vouch for each other, and which have nothing nearby to be judged by."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.spatial import cKDTree

from ..interpolation.samples import COINCIDENT_ARCMIN, Samples

T = TypeVar("T")

_SAME_SITE = 0.05  # of the usual distance between sites
_AGREEMENT_M = 0.06  # and a tenth of the distance from the other values, for a large blunder
_NEIGHBOURS = 5
_REMOTE = 2.0  # times the distance from the marks around it to their own third neighbours
_MAX_REMOTE_MISS_M = 0.75  # an island's datum, or the base's error, can differ by so much
_MIN_SUMMIT_M = 300.0  # above or below all the marks around it
_MAX_MISS_PER_HEIGHT = 5e-4  # terrain that a base lacks moves the geoid by less than this
_USUAL_MISS_PER_HEIGHT = 3e-4  # for a mark that is above or below only most of those around it


class Sites:
    """Points at about one place that agree. They may share one blunder, so they count as one."""

    def __init__(self, samples: Samples) -> None:
        places, values_m = samples.distinct_places, samples.values_m
        usual_arcmin = np.median(cKDTree(places).query(places, [min(4, len(places))])[0]) / 2
        near_arcmin = max(_SAME_SITE * usual_arcmin, COINCIDENT_ARCMIN)
        earlier, later = samples.tree.query_pairs(near_arcmin, output_type="ndarray").T
        allowed_m = _AGREEMENT_M + 0.1 * np.abs(values_m[earlier] - np.median(values_m)).clip(max=1)
        agree = np.abs(values_m[earlier] - values_m[later]) < allowed_m
        first = np.arange(len(samples))
        np.minimum.at(first, later[agree], earlier[agree])
        while (first[first] != first).any():
            first = first[first]
        self.is_first = first == np.arange(len(samples))
        self.firsts = np.flatnonzero(self.is_first)
        self._rows, self._first_rows = samples.rows, samples.rows[first]

    def spread(self, by_first_row: dict[int, T]) -> dict[int, T]:
        """Return what was found for each site's first point, for all the points of that site."""
        members = np.isin(self._first_rows, list(by_first_row))
        pairs = zip(self._rows[members].tolist(), self._first_rows[members].tolist())
        return {row: by_first_row[first] for row, first in pairs}


@dataclass(frozen=True, eq=False)
class Protection:
    """What keeps a point in the model, at its full weight, although it misses."""

    kept_rows: frozenset[int] = frozenset()  # by the user's wish
    heights_m: np.ndarray | None = None  # by input row

    def lone_rows(self, samples: Samples, misses_m: dict[int, float]) -> set[int]:
        """Return the rows, of those that miss, whose miss may well be real.

        Such a point is far from the points that fit, as on an island, or far above or below those
        around it, as on a summit.
        """
        missing = np.isin(samples.rows, list(misses_m))
        if not missing.any() or (~missing).sum() < 2:
            return set()
        doubted, others = samples.subset(missing), samples.subset(~missing)
        signed_m = np.array([misses_m[row] for row in doubted.rows])
        sites = others.subset(Sites(others).firsts)
        ranks = list(range(1, min(_NEIGHBOURS, len(sites)) + 1))
        distance_arcmin, around = sites.tree.query(doubted.places, ranks)
        third_arcmin = sites.tree.query(sites.places[around], [min(4, len(sites))])[0][..., 0]
        lone = distance_arcmin[:, 0] > _REMOTE * np.median(third_arcmin, axis=1)
        lone &= np.abs(signed_m) < _MAX_REMOTE_MISS_M
        if self.heights_m is not None:
            rises_m = self.heights_m[doubted.rows, None] - self.heights_m[sites.rows[around]]
            lone |= _may_be_terrain(signed_m, rises_m)
        return set(doubted.rows[lone].tolist())


def _may_be_terrain(misses_m: np.ndarray, rises_m: np.ndarray) -> np.ndarray:
    """Return the mask of the misses that relief can explain. Rises are over each neighbour."""
    apart_m = np.maximum(rises_m.min(axis=1), -rises_m.max(axis=1))
    is_summit = (apart_m > _MIN_SUMMIT_M) & (np.abs(misses_m) < _MAX_MISS_PER_HEIGHT * apart_m)
    # Mountains that the base lacks lift the geoid, and valleys lower it.
    along_m = np.sign(misses_m) * np.median(rises_m, axis=1)
    follows = (along_m > _MIN_SUMMIT_M) & (np.abs(misses_m) < _USUAL_MISS_PER_HEIGHT * along_m)
    return is_summit | follows
