"""What the tests of the packages share: a root of their own, and some checks."""

import re
import subprocess

import pytest
from programs import ROOT, number_after, output_of


def entering(root):
    """What runs a command with this folder as its /, and nothing of our environment."""
    unshare = "unshare", "--map-root-user"
    if subprocess.run([*unshare, "true"], capture_output=True).returncode:
        pytest.skip("this system allows no user namespace")
    return "env", "--ignore-environment", *unshare, f"--root={root}"


def manylinux_tag(libraries, machine):
    """From the libraries' symbols, where setup.py reads their table of versions."""
    symbols = output_of("objdump", "--dynamic-syms", *libraries)
    newest = max(map(int, re.findall(r"GLIBC_2\.(\d+)", symbols)))
    return f"manylinux_2_{newest}_{machine}"


def assert_the_demo_kept_its_water(text):
    base_flow, flood = 40 * 10800, 220 * 9000 / 2
    inflow = number_after("inflow", text)
    assert inflow >= base_flow + flood
    assert abs(number_after("error", text)) < 1e-12 * inflow


def assert_has_the_licences(folder):
    """Those of the runtime, and of each package that the core refers to."""
    project = (ROOT / "src/Cche2d/Cche2d.csproj").read_text()
    # Packages named System come from the runtime's repository, under its licence.
    packages = re.findall(r'PackageReference Include="(?!System\.)(.*?)"', project)
    grant = r"Permission is hereby granted|Grant of Copyright|Redistribution and use"
    assert len(packages) > 1
    for name in "dotnet/LICENSE.TXT", *(f"{package}.txt" for package in packages):
        text = (folder / name).read_text("utf-8")
        assert "Copyright" in text and re.search(grant, text), name
    notices = (folder / "dotnet/THIRD-PARTY-NOTICES.TXT").read_text("utf-8")
    assert "zlib" in notices and "xxHash" in notices
