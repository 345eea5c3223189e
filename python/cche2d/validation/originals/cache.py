"""Downloads each original once, with pooch, and keeps it if its checksum is right."""

from __future__ import annotations

import codecs
import os
import sys
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from ..._support.extras import require
from ..._support.progress import wants_progress
from ...errors import Error, InputError
from .repositories import Original

PUBLIC_SERVER = "https://raw.githubusercontent.com"

# Seconds to wait for a connection, and then for each piece of a file.
_TIMEOUTS = 10, 60
_GONE = 404, 410
_OTHER_WAYS = "name a mirror with --mirror, or give your own tables with --data"


class DownloadError(Error):
    """An original cannot be had. The message names it, and says what to do."""


class Checksum(NamedTuple):
    """That of a text is taken without a byte-order mark, and with Unix line ends."""

    sha256: str
    is_of_text: bool


def read_checksums() -> dict[str, Checksum]:
    """By the address of each original."""
    listing = Path(__file__).with_name("checksums.txt").read_text("utf-8")
    lines = [line for line in listing.splitlines() if not line.startswith("#")]
    rows = [line.split(maxsplit=2) for line in lines]
    return {address: Checksum(sha256, kind == "text") for sha256, kind, address in rows}


class Cache:
    """A folder of originals, and the server that fills it. load has the arguments."""

    def __init__(
        self,
        folder: Path | str | None = None,
        mirror: str | None = None,
        progress: bool | None = None,
    ) -> None:
        self._pooch = require("pooch", "Downloading measurements")
        self._requests = require("requests", "Downloading measurements")
        self._checksums = read_checksums()
        self._shows_bars = wants_progress(progress, interactive=sys.stderr.isatty())
        if self._shows_bars:
            require("tqdm", "A progress bar")

        self.server = mirror or os.environ.get("CCHE2D_MIRROR") or PUBLIC_SERVER
        if not self.server.startswith(("http://", "https://")):
            raise InputError(
                f"The mirror '{self.server}' must start with http:// or https://."
            )

        chosen = folder or os.environ.get("CCHE2D_CACHE")
        self.folder = Path(chosen or self._pooch.os_cache("cche2d")).expanduser()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"The cache {self.folder} cannot be made: {error.strerror}. "
                "Name another folder with --cache or CCHE2D_CACHE."
            ) from error

    def fetch(self, original: Original) -> Path:
        """The checked copy. The server is asked only if that is missing or damaged."""
        checksum = self._checksums[original.address]
        url = f"{self.server.rstrip('/')}/{quote(original.address)}"
        download = self._pooch.HTTPDownloader(self._shows_bars, timeout=_TIMEOUTS)

        def download_text(url: str, file: str, pooch: Any) -> None:
            download(url, file, pooch)
            content = Path(file).read_bytes().removeprefix(codecs.BOM_UTF8)
            Path(file).write_bytes(content.replace(b"\r\n", b"\n"))

        try:
            path = self._pooch.retrieve(
                url,
                known_hash=f"sha256:{checksum.sha256}",
                # The whole address would pass Windows' limit on the length of a path.
                fname=f"{checksum.sha256[:12]}-{original.name}",
                path=self.folder / "originals",
                downloader=download_text if checksum.is_of_text else download,
            )
        except (OSError, ValueError) as error:
            problem = self._explained(error)
            raise DownloadError(f"{original.name} ({url}) {problem}") from error
        return Path(path)

    def _explained(self, error: Any) -> str:
        """What went wrong with a file, and what to do."""
        if isinstance(error, self._requests.HTTPError):
            status = error.response.status_code
            if status in _GONE:
                return f"is not there (HTTP {status}). Update cche2d, {_OTHER_WAYS}."
            return f"was refused (HTTP {status}). Try again later, {_OTHER_WAYS}."
        if isinstance(error, self._requests.RequestException):
            return (
                f"could not be downloaded ({type(error).__name__}). Try again with a "
                f"connection, or copy the cache of another machine to {self.folder}."
            )
        if isinstance(error, OSError):
            return f"could not be kept in {self.folder}: {error.strerror or error}"
        # pooch raises a plain ValueError for a wrong checksum.
        return (
            "does not have the pinned checksum, so it was not kept. It has changed, or "
            f"was damaged on the way. Try again, update cche2d, {_OTHER_WAYS}."
        )
