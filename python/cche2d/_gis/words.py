"""The words and numbers of a line, for formats without columns."""

from __future__ import annotations

import math
import re

_OTHER_SEPARATOR = re.compile(r"[;|]|[^,\s]\s+[^,\s]")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")


def split_words(line: str) -> list[str]:
    """A comma between digits is a decimal mark if anything else parts the words."""
    words = re.split(r'[\s;|"]+', line)
    keeps_commas = _OTHER_SEPARATOR.search(line)
    return [
        piece
        for word in words
        for piece in (
            [word]
            if keeps_commas and _DECIMAL_COMMA.fullmatch(word)
            else word.split(",")
        )
        if piece
    ]


def to_number(word: str) -> float:
    """Raises ValueError unless it is finite. Fortran's exponent is D."""
    number = float(word.upper().replace(",", ".").replace("D", "E").replace("−", "-"))
    if not math.isfinite(number):
        raise ValueError(word)
    return number
