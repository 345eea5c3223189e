"""Adds the native libraries to the package. All else is in pyproject.toml."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel


class BuildWithNative(build_py):
    def run(self) -> None:
        if shutil.which("dotnet") is None:
            raise SystemExit(
                "Building cche2d from source needs the .NET 10 SDK, and dotnet is not "
                "on the PATH. Install the SDK, or install a cche2d wheel."
            )
        for command in ["tool", "restore"], ["pwsh", "-File", "build.ps1", "native"]:
            subprocess.run(["dotnet", *command], cwd=Path(__file__).parent, check=True)
        shutil.rmtree(Path(self.build_lib, "cche2d"), ignore_errors=True)
        # Setuptools may have listed the package's files before the libraries existed.
        vars(self).pop("data_files", None)
        super().run()


class PlatformWheel(bdist_wheel):
    """ctypes ties the wheel to a platform, but not to a version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(
    cmdclass={"build_py": BuildWithNative, "bdist_wheel": PlatformWheel},
    distclass=BinaryDistribution,
)
