"""Hybrid Geoid: fit a gravimetric geoid to GNSS/levelling points.

The names in ``__all__`` are the public API (docs/api.md). Every module below is private.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

# Imported on first use, so that loading the plugin costs QGIS nothing.
_HOMES = {
    "Cancelled": "core.errors",
    "GeoidError": "core.errors",
    "Grid": "core.grid",
    "Lattice": "core.lattice",
    "Model": "core.model",
    "Points": "core.points",
    "Reading": "core.recipe",
    "Recipe": "core.recipe",
    "Term": "core.terms",
    "build": "core.build",
    "read_grid": "core.formats.grids",
    "read_points": "core.formats.tables",
    "read_recipe": "core.formats.recipe_file",
    "run_recipe": "core.job",
    "write_grid": "core.formats.grids",
    "write_model": "core.job",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def classFactory(iface: Any) -> Any:
    """The entry point that QGIS calls."""
    from .plugin import HybridGeoidPlugin

    return HybridGeoidPlugin(iface)
