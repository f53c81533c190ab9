"""Which points a local solve needs: the near ones singly, the far ones as means of groups."""

from __future__ import annotations

import numpy as np

from ..lattice import Extent
from ..sphere import positions_arcmin
from .solver import System

_NEAREST = 100  # points that every place in a cell has around it singly
_PROBES = 7  # along each side of the cell
_MOST_GROUPS = 400
_OPENING = 0.35  # a group's size, as a share of its distance from the cell


def surrounded(whole: System, own: np.ndarray, bounds: Extent) -> tuple[np.ndarray, System]:
    """The indices of the single points, the cell's own first, and the system to solve."""
    samples = whole.samples
    latitude_deg = np.linspace(bounds.south, bounds.north, _PROBES)
    probes = positions_arcmin(latitude_deg[:, None], np.linspace(bounds.west, bounds.east, _PROBES))
    probes = np.vstack([probes.reshape(-1, 3), samples.places[own[::8]]])
    nearest = samples.tree.query(probes, min(_NEAREST, len(samples)))[1]
    members = np.concatenate([own, np.setdiff1d(nearest, own)])
    return members, whole.subset(members)
