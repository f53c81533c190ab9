"""Values that stay in their file until they are asked for."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np

from ...common.errors import refusal
from .grid_file import file_state
from .heights import check_geoid_like, empty_beyond

_BLOCK = 256  # files are tiled, so a whole block costs no more than one node of it
_KEPT_NODES = 6_000_000
_PROBE = 64


class FileValues:
    """Reads ``[rows, columns]`` windows, and holds no handle in between.

    The last window is kept, since lookups come in runs of neighbours.
    """

    def __init__(
        self,
        path: str | Path,
        shape: tuple[int, int],
        read: Callable[[slice, slice], np.ndarray],
        heights: bool,
    ) -> None:
        self.shape = shape
        self._path, self._state = path, file_state(path)
        self._read, self._heights = read, heights
        self._kept = (0, 0, np.empty((0, 0)))

    def probed(self, name: str) -> FileValues:
        """Read the corners and the middle, to refuse a cut or unfit file at once."""
        rows, columns = (
            [slice(start, min(start + _PROBE, count)) for start in _probe_starts(count)]
            for count in self.shape
        )
        if max(self.shape) <= 2 * _BLOCK:  # the probes would read each block several times
            whole = self._read(slice(0, self.shape[0]), slice(0, self.shape[1]))
            values = [whole[down, across].ravel() for down in rows for across in columns]
        else:
            values = [self._read(down, across).ravel() for down in rows for across in columns]
        if self._heights:
            check_geoid_like(name, np.concatenate(values))
        return self

    def __getitem__(self, window: Any, /) -> np.ndarray:
        rows, columns = window if isinstance(window, tuple) else (window, slice(None))
        top, bottom, row_step = rows.indices(self.shape[0])
        left, right, column_step = columns.indices(self.shape[1])
        north, west, kept = self._kept
        has_rows = north <= top and bottom <= north + kept.shape[0]
        if not (has_rows and west <= left and right <= west + kept.shape[1]):
            north, west, kept = self._load(top, bottom, left, right)
        part = kept[top - north : bottom - north, left - west : right - west]
        return part[::row_step, ::column_step].astype(float)

    def _load(self, top: int, bottom: int, left: int, right: int) -> tuple[int, int, np.ndarray]:
        if file_state(self._path) != self._state:
            raise refusal(
                "grid_changed_in_use",
                "{name} was changed or moved while in use. Open it again.",
                name=Path(self._path).name,
            )
        rows, columns = _blocks(top, bottom, self.shape[0]), _blocks(left, right, self.shape[1])
        loaded = rows.start, columns.start, empty_beyond(self._read(rows, columns), self._heights)
        if loaded[2].size <= _KEPT_NODES:
            self._kept = loaded
        return loaded


def _blocks(start: int, stop: int, count: int) -> slice:
    return slice(start - start % _BLOCK, min(stop + -stop % _BLOCK, count))


def _probe_starts(count: int) -> list[int]:
    last = max(count - _PROBE, 0)
    return sorted({0, last // 2, last})
