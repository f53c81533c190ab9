"""The residual map as SVG shapes: a bar at each point, up for positive and down for negative."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..cartography import length_label, reference_length_m
from ..findings import EXCLUDED, OUTLIER, SUSPECT
from ..model import Model
from .frame import Frame

_MOST_POINTS = 4000  # more would only blacken the page and swell the file
_MOST_LABELS = 30
_MOST_MARKS = 300
_LONGEST_REFERENCES = 4  # a blunder's bar is cut here


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    status: str
    name: str  # empty for one that goes without a label


@dataclass(frozen=True)
class Bars:
    dots: str  # SVG paths
    positive: str
    negative: str
    marks: list[Mark]
    width_px: float
    reference_px: float
    reference: str
    drawn: int
    in_frame: int


def residual_bars(model: Model, frame: Frame) -> Bars:
    points, residuals = model.points, model.residuals
    x, y = frame.place(points.latitude_deg, points.longitude_deg)
    values_m = residuals.leave_one_out_m
    inside = (x >= 0) & (x <= frame.width) & (y >= 0) & (y <= frame.height)
    used = np.flatnonzero(inside & residuals.used)
    drawn = used[np.linspace(0, len(used) - 1, min(len(used), _MOST_POINTS)).astype(int)]
    marked = _worst_first(inside & _flagged(residuals.status), values_m)[:_MOST_MARKS]
    named = _worst_first(inside, values_m) if inside.sum() <= _MOST_LABELS else marked

    crowding = float(np.clip(len(drawn) / 150, 1, 9)) ** 0.5
    reference_m, reference_px = reference_length_m(values_m[used]), 36 / crowding
    length = reference_px * np.clip(values_m / reference_m, *_LONGEST_REFERENCES * np.r_[-1, 1])
    with_bars = np.union1d(drawn, marked).astype(int)

    def path(rows: np.ndarray) -> str:
        return "".join(f"M{x[row]:.1f} {y[row]:.1f}v{-length[row]:.1f}" for row in rows)

    return Bars(
        dots="".join(f"M{x[row]:.1f} {y[row]:.1f}h0" for row in drawn),
        positive=path(with_bars[length[with_bars] > 0]),
        negative=path(with_bars[length[with_bars] < 0]),
        marks=[
            Mark(x[row], y[row], residuals.status[row], points.keys[row] * (rank < _MOST_LABELS))
            for rank, row in enumerate(named)
        ],
        width_px=4 / crowding,
        reference_px=reference_px,
        reference=length_label(reference_m),
        drawn=len(drawn),
        in_frame=len(used),
    )


def _flagged(status: np.ndarray) -> np.ndarray:
    return (status == OUTLIER) | (status == SUSPECT) | (status == EXCLUDED)


def _worst_first(mask: np.ndarray, values_m: np.ndarray) -> np.ndarray:
    rows = np.flatnonzero(mask)
    return rows[np.argsort(-np.abs(values_m[rows]), kind="stable")]
