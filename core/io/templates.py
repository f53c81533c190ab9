"""Loading the HTML templates."""

from __future__ import annotations

import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket

_FOLDER = Path(__file__).absolute().parents[2] / "resources" / "templates"
_OPTIONS: dict[str, Any] = {"trim_blocks": True, "lstrip_blocks": True}


@cache
def environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(str(_FOLDER)),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        bytecode_cache=CompiledTemplates(_FOLDER / "__pycache__"),
        **_OPTIONS,
    )


class CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Keeps compiled templates as Python keeps its modules: beside them, if that is allowed.

    Compiling the report's templates takes longer than fitting a small site.
    """

    def __init__(self, folder: Path) -> None:
        # Jinja2 notices a changed template, but not a change of its own version or options.
        version = zlib.crc32(f"{jinja2.__version__} {_OPTIONS}".encode())
        super().__init__(str(folder), f"%s.{sys.implementation.cache_tag}.{version:x}")

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # a damaged file fails in many ways, and is then replaced
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                Path(self.directory).mkdir(exist_ok=True)
                super().dump_bytecode(bucket)
