"""A file of a public repository, at a commit that never changes."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Original:
    """A file or a folder on GitHub. As with a Path, / leads into a folder.

    licence holds the terms that the repository states, as far as they were seen.
    """

    repository: str
    commit: str
    licence: str
    path: str = ""

    def __truediv__(self, inner: str) -> Original:
        return replace(self, path=f"{self.path}/{inner}".lstrip("/"))

    def at(self, commit: str) -> Original:
        return replace(self, commit=commit)

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def address(self) -> str:
        """Where it lies on a server, and its key in checksums.txt."""
        return f"{self.repository}/{self.commit}/{self.path}"

    @property
    def source(self) -> str:
        """Its repository and the terms of use, for the reader of a report."""
        return f"{self.repository} at {self.commit[:8]}. Licence: {self.licence}."
