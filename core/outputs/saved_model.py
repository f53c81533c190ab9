"""Reading a model back from its folder, whichever release wrote it. No input file is needed."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..common.errors import refusal
from ..common.messages import message, some_of, tr
from ..common.progress import SILENT, Progress
from ..common.statistics import Statistics
from ..data import results
from ..data.options import SETTINGS, option
from ..data.points import Points
from ..data.reading import LOCAL_CRS
from ..data.recipe import Recipe
from ..data.terms import Term
from ..geometry.lattice import Lattice
from ..geometry.site_grid import Site
from ..io.tables import Table, read_table
from ..io.tables.table import text_of
from ..model.model import Model
from ..model.verdict import Verdict, verdict
from .paths import Outputs
from .recipe_file import read_recipe
from .summary_file import FORMAT_VERSION

_NEEDED = ("geoid", "summary", "recipe", "residuals")
# The fields of Model that have another name in the summary.
_SUMMARY_KEYS = {
    "terms": "covariance",
    "empirical": "empirical_covariance",
    "sweep": "noise_sweep",
    "lattice": "grid",
}
_RECORDS = {**vars(results), "Term": Term, "Statistics": Statistics, "Lattice": Lattice}


class SavedModel(NamedTuple):
    """``model`` has every figure and table, but no surface: heights come from the grids."""

    model: Model
    verdict: Verdict  # as it was written, so it agrees with the report
    outputs: Outputs


class _AbsentGeoid(NamedTuple):
    """What the tables ask of a model's geoid."""

    base: str | None
    has_error: bool


def read_model(folder: str | Path, progress: Progress = SILENT) -> SavedModel:
    """Return the model that a build wrote into a folder."""
    outputs = Outputs.in_folder(folder)
    paths = outputs.paths
    if missing := [paths[kind].name for kind in _NEEDED if not paths[kind].is_file()]:
        raise refusal(
            "model_folder_incomplete",
            "{folder} does not hold a whole model: it lacks {names}. Choose the folder that a "
            "build wrote.",
            folder=folder,
            names=some_of(missing),
        )
    absent = [kind for kind, path in paths.items() if kind != "report" and not path.is_file()]
    outputs = replace(outputs, **dict.fromkeys(absent))
    recipe, table = read_recipe(paths["recipe"]), read_table(paths["residuals"], progress=progress)
    try:
        summary = json.loads(paths["summary"].read_bytes())
        _refuse_newer(summary["format_version"], folder)
        model = _model(summary, recipe, table, outputs.error is not None)
        return SavedModel(model, _verdict(summary, model), outputs)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise refusal(
            "model_folder_damaged",
            "The summary or the residuals in {folder} cannot be read ({cause}). Restore them, or "
            "build the model again from its recipe.",
            folder=folder,
            cause=repr(error),
        ) from None


def _refuse_newer(version: int, folder: str | Path) -> None:
    if version > FORMAT_VERSION:
        raise refusal(
            "model_folder_newer",
            "The model in {folder} was written by a newer Hybrid Geoid. Update the plugin.",
            folder=folder,
        )


def _model(summary: Mapping[str, Any], recipe: Recipe, table: Table, has_error: bool) -> Model:
    used = summary["points"]["used"]
    stored = {
        "expected_m": summary["accuracy_m"],  # version 1 lacks these three
        "mark_count": used,
        "site_count": used,
        **summary,
        **{name: summary[key] for name, key in _SUMMARY_KEYS.items()},
        "gridding_rms_m": summary["grid"]["gridding_rms_m"],
    }
    residuals = results.Residuals(
        base_m=_numbers(table, "base"),
        difference_m=_numbers(table, "difference"),
        internal_m=_numbers(table, "residual"),
        leave_one_out_m=_numbers(table, "leave_one_out"),
        status=_texts(table, "status"),
        reason=_texts(table, "reason"),
    )
    return _record(
        Model,
        stored,
        points=_points(table, summary["frame"]["crs"]),
        residuals=residuals,
        recipe=recipe,
        geoid=_AbsentGeoid(recipe.base, has_error),
        screened=None,
        outline=None,
        terrain=None,
        notes=tuple(map(_without_flags, summary["notes"])),
        warnings=tuple(map(_without_flags, summary["warnings"])),
    )


def _points(table: Table, crs: str) -> Points:
    east, north, _ = np.asarray(table.geometry).T
    if crs == LOCAL_CRS:
        site = Site.around(east, north)
        (north, east), crs = site.degrees(east, north), site.plane_crs
    heights_m = {
        f"{name}_m": _numbers(table, name)
        for name in ("ellipsoidal", "levelled")
        if name in table.names  # version 1 has neither
    }
    points = Points(north, east, _numbers(table, "observed"), _texts(table, "id"), crs=crs)
    return replace(points, **heights_m)  # type: ignore[arg-type]


def _numbers(table: Table, name: str) -> np.ndarray:
    return np.array(table.column(name), dtype=float)


def _texts(table: Table, name: str) -> np.ndarray:
    return np.array([text_of(cell) for cell in table.column(name)], dtype=object)


def _verdict(summary: Mapping[str, Any], model: Model) -> Verdict:
    if stored := summary.get("verdict"):
        questions = tuple(_without_flags(question["text"]) for question in stored["questions"])
        is_narrow = stored.get("narrow", False)
        return Verdict(stored["level"], stored["headline"], stored["detail"], questions, is_narrow)
    question = message(
        "model_from_first_release",
        "An earlier release built this model. Its figure can be too good where marks stand in "
        "pairs or clusters. Build it again to check.",
    )
    detail = tr(
        "The rms miss when each of {count:,} points is predicted from the rest (leave-one-out).",
        count=model.statistics["leave_one_out"].count,
    )
    return replace(verdict(model), detail=detail, questions=(question,))


def _without_flags(text: str) -> str:
    """Return a stored sentence with each flag named as the present reader knows it."""
    keys = {declared.flag: key for key, declared in SETTINGS.items()}
    return re.sub(r"--([a-z][a-z-]*)", lambda m: option(keys[m[1]]) if m[1] in keys else m[0], text)


def _record(kind: Any, stored: Mapping[str, Any], **given: Any) -> Any:
    """Return a dataclass from its JSON. A field that is newer than the file keeps its default."""
    values = {
        one.name: _value(str(one.type), stored[one.name])
        for one in fields(kind)
        if one.name not in given and (one.name in stored or one.default is MISSING)
    }
    return kind(**values, **given)


def _value(annotation: str, stored: Any) -> Any:
    """Return a JSON value as the type that a field is declared with. JSON has null for NaN."""
    if stored is None:
        return math.nan if annotation == "float" else None
    annotation = annotation.removesuffix(" | None")
    if items := re.fullmatch(r"tuple\[(.+), \.\.\.\]", annotation):
        return tuple(_value(items[1], item) for item in stored)
    if items := re.fullmatch(r"Mapping\[str, (.+)\]", annotation):
        return {key: _value(items[1], item) for key, item in stored.items()}
    if annotation == "np.ndarray":
        return np.array(stored, dtype=float)
    if is_dataclass(kind := _RECORDS.get(annotation)):
        return _record(kind, stored)
    return float(stored) if annotation == "float" else stored
