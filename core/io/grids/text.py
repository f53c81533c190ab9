"""Reading the lines and numbers of a text grid, a piece at a time."""

from __future__ import annotations

import codecs
import io
import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import IO

import numpy as np

from ...common.errors import GeoidError, refusal
from ...common.limits import MAX_GRID_LINE_BYTES
from ...common.messages import tr
from ...common.progress import Progress
from ..tables.encoding import declared_encoding
from .faults import contradiction, wrong_count
from .grid_file import GridFile

_PIECE_CHARACTERS = 1 << 20
MAX_TEXT_NODES = 60_000_000  # a global grid has 37 million at 2.5′, and 58 million at 2′
_HUGE_EXPONENT = re.compile(r"[ed][+-]?\d{5}", re.IGNORECASE)  # 1e-99999 would pass for 0
_TOUCHING = re.compile(r"(?<=\d)(?=-\d+\.)")  # Fortran's full fields: -100.1234-100.2345


def _encoding(head: bytes) -> str:
    """Guess the encoding. A wrong guess is harmless: it changes only a header's free text."""
    if declared := declared_encoding(head):
        return declared
    for encoding in ("utf-8", "cp932"):
        with suppress(UnicodeDecodeError):
            text = codecs.getincrementaldecoder(encoding)().decode(head)
            if encoding == "utf-8" or re.search("[ぁ-鿿]{2}", text):
                return encoding
    return "cp1252"


def _plain(text: str) -> str:
    """Turn full-width digits, odd spaces and minus signs into ASCII; drop the DOS end mark."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("\ufeff", "")
    return text.replace("\x1a", "")


def head_lines(file: GridFile) -> list[str]:
    """Return the first lines, which tell the format, or none if the file is not text."""
    return list(_lines_of(file.head))


@lru_cache(maxsize=1)  # the reader of each format asks in turn
def _lines_of(head: bytes) -> list[str]:
    text = head.decode(_encoding(head), "replace")
    return [] if "\0" in text[:1024] else re.split(r"\r\n|\r|\n", _plain(text))


def first_words(file: GridFile) -> list[str]:
    """Return the words of the first line that is not blank."""
    return next((line.split() for line in head_lines(file) if line.strip()), [])


def number(text: str) -> float | None:
    """Return a number as programs write it, with a decimal point or comma."""
    try:
        return None if "_" in text else float(text.lower().replace(",", ".").replace("d", "e"))
    except ValueError:
        return None


def finite_numbers(words: list[str]) -> list[float]:
    """Return all the words as numbers, or an empty list if one is not a finite number."""
    numbers = [value for value in map(number, words) if value is not None and math.isfinite(value)]
    return (
        numbers if len(numbers) == len(words) and not _HUGE_EXPONENT.search(" ".join(words)) else []
    )


def refuse_too_many_nodes(file: GridFile, count: int) -> None:
    if count > MAX_TEXT_NODES:
        raise refusal(
            "text_grid_too_large",
            "{name} claims {count:,} values, and the limit for a text grid is {limit:,}. Check its "
            "header, or cut out the area that you need.",
            name=file.name,
            count=count,
            limit=MAX_TEXT_NODES,
        )


class Text:
    """An open text grid that knows which line it is at. Use it through ``open_text``."""

    def __init__(self, file: GridFile, stream: IO[bytes], progress: Progress) -> None:
        self.file, self.line_number = file, 1
        self._stream = io.TextIOWrapper(stream, _encoding(file.head), "replace")
        self._progress = progress
        self._ends_mid_line = False

    def skip(self, lines: int) -> None:
        for _ in range(lines):
            self._rest_of_line()
        self.line_number += lines

    def _rest_of_line(self) -> str:
        line = self._stream.readline(MAX_GRID_LINE_BYTES + 1)
        if len(line) > MAX_GRID_LINE_BYTES:
            raise refusal(
                "grid_line_too_long",
                "{name} has a line longer than the limit of {limit:,} characters. If it is a grid, "
                "break its lines.",
                name=self.file.name,
                limit=MAX_GRID_LINE_BYTES,
            )
        return line

    def pieces(self) -> Iterator[str]:
        """Yield pieces of whole lines. ``line_number`` is that of the piece's first line."""
        while piece := self._stream.read(_PIECE_CHARACTERS):
            piece += self._rest_of_line()
            self._ends_mid_line = not piece[-1].isspace()
            yield _plain(piece)
            self.line_number += piece.count("\n")

    def values(self, count: int, before: int = 0, empty: str = "") -> np.ndarray:
        """Return the rest of the file as exactly ``count`` numbers.

        ``before`` numbers of the header come first. Words that match ``empty`` become NaN.
        """
        refuse_too_many_nodes(self.file, count)
        values, found = np.empty(count + before), 0
        last_words: list[str] = []
        for piece in self.pieces():
            self._progress(min(found / count, 1))
            piece = re.sub(empty, "nan", piece) if empty else piece
            words = piece.split()
            numbers = self._numbers(piece, words)
            start, found, last_words = found, found + len(numbers), words[-9:] or last_words
            if found <= len(values):
                values[start:found] = numbers
            elif found > len(values) + _PIECE_CHARACTERS:  # counting on would only take time
                raise contradiction(
                    self.file.name,
                    tr("it holds far more than the {count:,} values of its header", count=count),
                )
        if found - before != count:
            raise wrong_count(self.file.name, count, found - before)
        self.refuse_cut_number(last_words[-count:])
        return values[before:]

    def refuse_cut_number(self, last_words: list[str]) -> None:
        """Refuse a file that ends inside its last number, which would read as another number."""
        decimals = [len(word.partition(".")[2]) for word in last_words]
        even = len(decimals) > 3 and len(set(decimals[:-1])) == 1
        if self._ends_mid_line and even and decimals[-1] < decimals[0]:
            raise refusal(
                "grid_cut_in_last_value",
                "{name} seems cut short inside its last value, “{word}”. Get a fresh copy of the "
                "file; if it is whole, end it with a line break.",
                name=self.file.name,
                word=last_words[-1],
            )

    def _numbers(self, piece: str, words: list[str]) -> np.ndarray:
        if "_" not in piece:
            with suppress(ValueError):
                return np.fromiter(map(float, words), float, len(words))
        values = []
        for offset, line in enumerate(piece.split("\n")):
            for word in _TOUCHING.sub(" ", line).split():
                value = number(word)
                if value is None:
                    raise self.not_a_number(offset, word)
                values.append(value)
        return np.array(values, float)

    def not_a_number(self, line_offset: int, word: str) -> GeoidError:
        return refusal(
            "grid_word_not_number",
            "{name} has “{word}” on line {line:,}, where a number belongs. Correct that line, or "
            "get a fresh copy of the file.",
            name=self.file.name,
            word=word[:30],
            line=self.line_number + line_offset,
        )


@contextmanager
def open_text(file: GridFile, progress: Progress) -> Iterator[Text]:
    with file.open() as stream:
        yield Text(file, stream, progress)
