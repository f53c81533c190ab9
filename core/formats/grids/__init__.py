"""Grid files in and out, one module for each format."""

from .read import read_grid

__all__ = ["read_grid"]
