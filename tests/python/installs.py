"""What the tests of the packages share: a root of their own, and two checks."""

import re
import subprocess

import pytest
from programs import number_after, output_of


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
