"""What each original must hold, from checksums.txt."""

from __future__ import annotations

import codecs
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Checksum:
    """is_of_text is true if the sum is that of the file's plain_text."""

    sha256: str
    is_of_text: bool = False


def read_checksums() -> dict[str, Checksum]:
    """By the address of each original."""
    listing = Path(__file__).with_name("checksums.txt").read_text("utf-8")
    lines = [line for line in listing.splitlines() if not line.startswith("#")]
    rows = [line.split(maxsplit=2) for line in lines]
    return {address: Checksum(sha256, kind == "text") for sha256, kind, address in rows}


def plain_text(content: bytes) -> bytes:
    """Without a byte-order mark, and with Unix line ends."""
    return content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")
