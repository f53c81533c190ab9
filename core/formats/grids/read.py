"""Reading a grid in whatever format its content shows."""

from __future__ import annotations

import os
from pathlib import Path

from ...errors import GeoidError
from ...grid import GridSource
from ...progress import SILENT, Progress
from . import xyz
from .grid_file import files_in
from .raster import raster_driver, read_raster


def read_grid(path: str | Path, progress: Progress = SILENT, *, heights: bool = True) -> GridSource:
    """The grid in a file. With ``heights`` false, its values need not look like a geoid's."""
    if not os.path.isfile(path):
        raise GeoidError(f"There is no file {path}. Check the path.")
    file = files_in(path)[0]
    if raster_driver(file.gdal_path) in ("", "XYZ") and xyz.matches(file):
        return xyz.read(file, progress, heights)
    return read_raster(file.gdal_path, str(file.path), file.name, heights)
