"""The real data sets, which their licences keep out of the repository."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path

import numpy as np

from hybrid_geoid import GeoidError, Points, Reading, read_grid, read_points
from hybrid_geoid.core.data.grid import GridSource
from hybrid_geoid.core.interpolation.samples import Samples

FILES = {
    "Auvergne": ("auvergne/gnss.dat", "auvergne/model.xyz"),
    "Colorado": ("colorado/points.csv", "colorado/egm2008.gtx"),
    "Norway": ("norway/points.txt", "norway/egm2008.gtx"),
    "Japan": ("japan/mainland.csv", "japan/JPGEO2024.tif"),
}
NETWORKS = ("Denmark", "Colombia", "Khartoum", "Burdur")  # in a folder beside the others'
FILES.update(
    {
        name: (f"../networks/{name.lower()}/points.csv", f"../networks/{name.lower()}/egm2008.tif")
        for name in NETWORKS
    }
)
# Blunders of 77 to 336 m. A comparison of methods that kept them would measure nothing else.
GROSS_BLUNDERS = {"Colombia": ("05660017", "05591011", "05591010")}
OBSERVED = ("Auvergne", "Colorado", "Norway")  # the Japanese points are read off a published grid


def paths(name: str) -> tuple[Path, Path]:
    """Of the points and of the base."""
    beside = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("HYBRID_GEOID_DATA", beside))
    if not folder.is_dir():
        raise GeoidError("The real data sets are absent: set HYBRID_GEOID_DATA to their folder.")
    points, base = FILES[name]
    return folder / points, folder / base


@cache
def load(name: str) -> tuple[Points, GridSource]:
    """Return the points, without their known gross blunders, and the base."""
    points_path, base_path = paths(name)
    reading = Reading(columns=("lat", "lon", "N") if name == "Auvergne" else None)
    points = read_points(points_path, reading)
    sound = [key not in GROSS_BLUNDERS.get(name, ()) for key in points.ids]
    return points.subset(np.array(sound)), read_grid(base_path)


@cache
def differences(name: str, with_base: bool = True) -> Samples:
    points, base = load(name)
    degrees = points.latitude_deg, points.longitude_deg
    return Samples.of(*degrees, points.geoid_m - with_base * base.sample(*degrees))
