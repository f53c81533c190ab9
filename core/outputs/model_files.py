"""Writing a model's grids and its points. The caller stages them."""

from __future__ import annotations

import uuid
from collections.abc import Container, Mapping
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ..common.progress import Progress
from ..data.grid import Grid, GridSource
from ..geometry.lattice import Lattice
from ..io.array_layers import write_point_layer
from ..io.crs import crs_label
from ..io.grids import read_grid
from ..io.grids.companions import link_metadata, stamp
from ..io.grids.geotiff import GeoTiffWriter
from ..io.grids.model_metadata import model_metadata
from ..model.model import Model
from ..model.verdict import verdict
from .paths import Outputs

GRIDS = ("geoid", "correction", "error", "terrain")
TRANSFORMATION_KEY = "transformation"
_MAX_KEPT_NODES = 4_000_000  # of a grid that stays in memory, which spares unpacking it again


def write_grids(
    model: Model, paths: Mapping[str, Path], outputs: Outputs, progress: Progress
) -> dict[str, GridSource]:
    """Write all grids in one pass over the tiles, and return them by kind.

    ``outputs`` is where the files will end up.
    """
    build_id, points, lattice = uuid.uuid4().hex, model.points, model.lattice
    shared = {"TIFFTAG_IMAGEDESCRIPTION": model.recipe.name, "fitted_in": crs_label(points.crs)}
    if points.transformation:
        shared[TRANSFORMATION_KEY] = points.transformation
    kinds = [kind for kind in GRIDS if kind in paths]
    is_kept = lattice.size <= _MAX_KEPT_NODES
    kept_m = {kind: np.empty(lattice.shape, np.float32) for kind in kinds if is_kept}
    with ExitStack() as stack:
        writers = {}
        for kind in kinds:
            own = _geoid_metadata(model, build_id, outputs) if kind == "geoid" else {}
            metadata, datum = {**shared, **stamp(build_id), **own}, model.recipe.height_datum
            writer = GeoTiffWriter(paths[kind], lattice, points.crs, kind, metadata, datum)
            writers[kind] = stack.enter_context(writer)
        tiles = lattice.tiles() if writers else []
        for done, tile in enumerate(tiles):
            share = progress.part(done / len(tiles), (done + 1) / len(tiles))
            values_m = _values_m(model, lattice.window(*tile), writers, share)
            for kind, writer in writers.items():
                writer.write(*tile, values_m[kind])
            for kind in kept_m:
                kept_m[kind][tile] = values_m[kind]
    if is_kept:
        return {kind: Grid(lattice, values) for kind, values in kept_m.items()}
    return {kind: read_grid(paths[kind], heights=False) for kind in kinds}


def _values_m(
    model: Model, nodes: Lattice, kinds: Container[str], progress: Progress
) -> dict[str, np.ndarray]:
    heights = model.geoid.on(nodes, "error" in kinds, progress)
    values_m = dict(zip(GRIDS, heights))
    if "terrain" in kinds and model.terrain:
        empty = np.isnan(heights.geoid_m)
        if model.geoid.coverage and model.geoid.outside:  # the older model has no such part
            empty |= ~model.geoid.coverage.contains(*map(np.ravel, nodes.nodes())).reshape(
                nodes.shape
            )
        values_m["terrain"] = np.where(empty, np.nan, model.terrain.part.on(nodes))
    return values_m


def _geoid_metadata(model: Model, build_id: str, outputs: Outputs) -> dict[str, str]:
    points_crs, level = model.points.source_crs or model.points.crs, verdict(model).level
    metadata = model_metadata(model.recipe.name, model.expected_m, level, model.outline, points_crs)
    if outputs.geoid:
        companions = {"error": outputs.error, "correction": outputs.correction}
        metadata.update(link_metadata(build_id, outputs.geoid, companions))
    return metadata


def write_residuals(model: Model, path: Path, progress: Progress) -> None:
    points, residuals = model.points, model.residuals
    columns = {
        "id": points.ids,
        "observed": points.geoid_m,
        "base": residuals.base_m,
        "difference": residuals.difference_m,
        "residual": residuals.internal_m,
        "leave_one_out": residuals.leave_one_out_m,
        "status": residuals.status,
        "reason": residuals.reason,
        "ellipsoidal": points.ellipsoidal_m,
        "levelled": points.levelled_m,
    }
    if model.checks:
        columns["band_95"] = np.full(len(points), np.nan)
        for point in model.checks.points:
            columns["band_95"][point.row] = point.band_m
    write_point_layer(
        path, points.crs, points.latitude_deg, points.longitude_deg, columns, progress
    )
