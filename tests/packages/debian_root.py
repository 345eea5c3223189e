"""Unpacks Debian's Python and numpy, for any processor, into a folder of their own."""

import subprocess

from programs import ROOT, output_of

PYTHON = "usr/bin/python3"
DIST = ROOT / "dist"
VERSION = (ROOT / "VERSION").read_text().strip()


def unpack_python(root, architecture):
    """All that numpy depends on, but for OpenSSL. No package's script is run."""
    for package in _download("python3-numpy", architecture):
        if not package.name.startswith("libssl"):
            output_of("dpkg-deb", "--extract", package, root)
    # The scripts would have chosen these as the system's BLAS and LAPACK.
    for name in "blas", "lapack":
        (library,) = root.glob(f"usr/lib/*/{name}/lib{name}.so.3")
        (library.parents[1] / library.name).symlink_to(f"{name}/{library.name}")


def _download(name, architecture):
    """apt keeps its state apart, so it needs no privilege and changes nothing here."""
    state = ROOT / "artifacts/debian" / architecture
    for folder in "lists/partial", "archives/partial":
        (state / folder).mkdir(parents=True, exist_ok=True)
    (state / "status").touch()
    options = {
        "APT::Architecture": architecture,
        "APT::Architectures": architecture,
        "Dir::Cache": state,
        "Dir::State": state,
        "Dir::State::status": state / "status",
    }
    apt = ["apt-get", "-qq", *(f"-o{key}={value}" for key, value in options.items())]
    # A source that does not answer may be one that is not needed.
    subprocess.run([*apt, "update"])
    output_of(*apt, "autoclean")
    output_of(*apt, "install", "--download-only", "--no-install-recommends", name)
    return sorted(state.glob("archives/*.deb"))
