"""Adds the native libraries to the package. All else is in pyproject.toml."""

from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).parent

# Set only to build for another processor, such as "linux-arm64" on x86-64.
CROSS_RUNTIME = os.environ.get("CCHE2D_RUNTIME")
NATIVE = ROOT / (
    f"artifacts/native/{CROSS_RUNTIME}" if CROSS_RUNTIME else "python/cche2d/native"
)

GLIBC_FILES = r"lib(c|m|dl|rt|pthread)\.so\.\d|ld-linux-.*"


def publish_libraries() -> None:
    if shutil.which("dotnet") is None:
        raise SystemExit(
            "Building cche2d from source needs the .NET 10 SDK, and dotnet is not "
            "on the PATH. Install the SDK, or install a cche2d wheel."
        )
    script = ["pwsh", "-NoProfile", "-File", "build.ps1", "native"]
    runtime = [CROSS_RUNTIME] if CROSS_RUNTIME else []
    for command in ["tool", "restore"], script + runtime:
        subprocess.run(["dotnet", *command], cwd=ROOT, check=True)


def linux_tag(libraries: list[Path]) -> str:
    """manylinux, for the newest glibc whose symbols the libraries use (PEP 600)."""
    tables = subprocess.check_output(
        ["readelf", "--file-header", "--dynamic", "--version-info", *libraries],
        text=True,
        env={**os.environ, "LC_ALL": "C"},
    )
    is_arm = re.search(r"Machine: +AArch64", tables)
    machine = "aarch64" if is_arm else platform.machine()
    files = re.findall(r"Shared library: \[(.*)\]", tables)
    minors = [int(minor) for minor in re.findall(r"Name: GLIBC_2\.(\d+)", tables)]
    needs_only_glibc = all(re.fullmatch(GLIBC_FILES, file) for file in files)
    needs_unnumbered_feature = "GLIBC_ABI_" in tables
    if not minors or not needs_only_glibc or needs_unnumbered_feature:
        # As on musl. Such a wheel suits the system that built it, and no index.
        return f"linux_{machine}"
    return f"manylinux_2_{max(minors)}_{machine}"


class BuildWithNative(build_py):
    def run(self) -> None:
        publish_libraries()
        package = Path(self.build_lib, "cche2d")
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        shutil.copytree(NATIVE, package / "native", ignore=shutil.ignore_patterns(".*"))


class PlatformWheel(bdist_wheel):
    """ctypes ties the wheel to its libraries' platform, but not to one Python."""

    def get_tag(self) -> tuple[str, str, str]:
        if libraries := list(NATIVE.glob("*/libcche2d.so")):
            return "py3", "none", linux_tag(libraries)
        if libraries := list(NATIVE.glob("*/libcche2d.dylib")):
            # Python's own tag may be universal2. Cche2d.Native.csproj sets the 12.0.
            lipo = ["lipo", "-archs", str(libraries[0])]
            machine = subprocess.check_output(lipo, text=True).strip()
            return "py3", "none", f"macosx_12_0_{machine}"
        return "py3", "none", super().get_tag()[2]


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(
    cmdclass={"build_py": BuildWithNative, "bdist_wheel": PlatformWheel},
    distclass=BinaryDistribution,
)
