"""Surfer's text grid, DSAA. GDAL reads it, but writes it only from a whole raster."""

from __future__ import annotations

from typing import IO

from .sheet import Sheet, degrees_text

NAME = "Surfer text grid"
NODATA = "1.70141e+38"


def write(stream: IO[bytes], sheet: Sheet) -> list[str]:
    lattice = sheet.lattice
    west, south, east, north = map(degrees_text, lattice.extent)
    low_m, high_m = sheet.range_m
    lines = "DSAA", f"{lattice.columns} {lattice.rows}", f"{west} {east}", f"{south} {north}"
    stream.write("\r\n".join([*lines, f"{low_m:.4f} {high_m:.4f}", ""]).encode("ascii"))
    sheet.write_rows(
        stream, "%.4f ", 10, f"{NODATA} ", south_first=True, newline="\r\n", between_rows="\r\n"
    )
    return []
