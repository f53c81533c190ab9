"""A whole job: the recipe's files in, the model's files out. Every way in goes through here."""

from __future__ import annotations

import hashlib
import os
from dataclasses import replace
from pathlib import Path
from typing import Callable, NamedTuple

from .common.errors import refusal
from .common.language import speaking
from .common.progress import SILENT, Callback, Progress
from .common.statistics import Statistics
from .data.grid import GridSource
from .data.points import Points
from .data.recipe import Recipe
from .io.grids import read_grid
from .io.grids.geotiff import is_geotiff_name
from .io.inputs import Inputs, load_inputs
from .io.staging import check_writable, staged
from .io.tables.features import check_output_format
from .model.build import build
from .model.model import Model
from .outputs.model_files import GRIDS, write_grids, write_residuals
from .outputs.paths import Outputs
from .outputs.recipe_file import recipe_to_json
from .outputs.summary_file import frame_of, summary_json

# Reading all of a larger elevation model would take longer than the fit.
_MAX_CHECKSUM_BYTES = 2**30


class Written(NamedTuple):
    model: Model  # with the statistics of the grid as written
    outputs: Outputs


def run_recipe(recipe: Recipe, folder: str | Path, progress: Callback | None = None) -> Written:
    """Read the recipe's files, build the model, and write all its outputs into a folder.

    Args:
        recipe: the settings, with the paths of the points and of any grids.
        folder: where the files go. It is created if it does not exist.
        progress: called with the fraction done and the phase. It may raise ``Cancelled``.
    """
    return run(recipe, Outputs.in_folder(folder), progress=Progress(progress))


def run(
    recipe: Recipe,
    outputs: Outputs,
    points: Points | None = None,
    progress: Progress = SILENT,
    after_reading: Callable[[Inputs], Recipe] | None = None,
) -> Written:
    """Read, fit and write.

    ``after_reading`` gets the inputs, and returns the recipe to fit them with.
    """
    with speaking(recipe.language):
        _check_outputs(outputs, recipe)
        inputs = load_inputs(recipe, points, progress.part(0, 0.05))
        recipe = after_reading(inputs) if after_reading else recipe
        model = fit(inputs, recipe, progress.part(0.05, 0.55))
        return write_outputs(model, outputs, progress.part(0.55, 1))


def fit(inputs: Inputs, recipe: Recipe, progress: Progress = SILENT) -> Model:
    return build(
        inputs.points,
        inputs.base,
        recipe,
        covariates=inputs.covariates,
        outside=inputs.outside,
        reference=inputs.reference,
        check=inputs.check,
        terrain=inputs.terrain,
        progress=progress,
    )


def write_model(
    model: Model,
    folder: str | Path | None = None,
    progress: Callback | None = None,
    *,
    outputs: str | Path | None = None,
) -> Written:
    """Write a model's files into a folder: all of them, or after a failure none.

    Args:
        model: what ``build`` returned.
        folder: where the files go. It is created if it does not exist.
        progress: called with the fraction done and the phase. It may raise ``Cancelled``.
        outputs: another name for ``folder``.
    """
    target = outputs if folder is None else folder
    if target is None or (folder is not None and outputs is not None):
        raise TypeError("write_model() takes one folder")
    with speaking(model.recipe.language):
        return write_outputs(model, Outputs.in_folder(target), Progress(progress))


def write_outputs(
    model: Model,
    asked: Outputs,
    progress: Progress = SILENT,
) -> Written:
    """Write the files that are asked for: all of them, or after a failure none."""
    error, terrain = (
        asked.error if model.has_error else None,
        asked.terrain if model.terrain else None,
    )
    outputs = replace(asked, error=error, terrain=terrain)
    _check_outputs(outputs, model.recipe)
    with staged(_input_files(model)) as staging:
        paths = {kind: staging.path(path) for kind, path in outputs.paths.items()}
        for kind in asked.paths.keys() - paths.keys():  # an older model's would pass for this one's
            staging.remove(asked.paths[kind])
        grids = write_grids(model, paths, outputs, progress.part(0, 0.8, "Writing the grids"))
        if "geoid" in grids:
            model = _checked_against(model, read_grid(paths["geoid"], heights=False))
        if outputs.residuals:
            write_residuals(
                model, paths["residuals"], progress.part(0.8, 0.85, "Writing the points")
            )
        texts = {"summary": summary_json(model)}
        if outputs.recipe:
            folder = outputs.recipe.absolute().parent
            texts["recipe"] = recipe_to_json(model.recipe, folder, frame_of(model))
        if outputs.report:
            texts["report"] = _report(model, grids, progress.part(0.85, 1, "Writing the report"))
        for kind in texts.keys() & paths.keys():
            paths[kind].write_text(texts[kind], encoding="utf-8")
        progress(1)
    return Written(model, outputs)


def _check_outputs(outputs: Outputs, recipe: Recipe) -> None:
    for kind, path in outputs.paths.items():
        if kind in GRIDS and not is_geotiff_name(path):
            raise refusal(
                "grid_output_not_geotiff",
                "The output {name} must end in .tif. Rename it, and export other formats "
                "afterwards.",
                name=path.name,
            )
    if outputs.residuals:
        check_output_format(outputs.residuals)
    check_writable(outputs.paths.values(), recipe.files)


def _input_files(model: Model) -> list[str]:
    grids = model.geoid.base, model.geoid.outside
    return [*model.recipe.files, model.points.source, *(grid.source for grid in grids if grid)]


def _checked_against(model: Model, geoid: GridSource) -> Model:
    """Return the model with the statistics that a user of the written file will get."""
    used = model.points.subset(model.residuals.used)
    residuals_m = used.geoid_m - geoid.sample(used.latitude_deg, used.longitude_deg)
    return replace(model, statistics={**model.statistics, "grid": Statistics.of(residuals_m)})


def _report(model: Model, grids: dict[str, GridSource], progress: Progress) -> str:
    from .report.page import render_report  # Jinja2 is slow to import

    files = dict.fromkeys(os.path.abspath(path) for path in _input_files(model) if path)
    small = [p for p in files if os.path.isfile(p) and os.path.getsize(p) <= _MAX_CHECKSUM_BYTES]
    checksums = {path: _sha256(path, progress.held()) for path in small}
    return render_report(model, grids, checksums, progress)


def _sha256(path: str, progress: Progress) -> str:
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while block := file.read(1 << 24):
            digest.update(block)
            progress()
    return digest.hexdigest()
