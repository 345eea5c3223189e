"""Runs programs in child processes."""

import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

LAB_DATA = Path(os.environ.get("CCHE2D_LAB_DATA", "")).resolve()
needs_data = pytest.mark.skipif(
    not os.environ.get("CCHE2D_LAB_DATA"), reason="needs CCHE2D_LAB_DATA"
)
TESTS = Path(__file__).parent
ROOT = TESTS.parents[1]
RIVER = ROOT / "bindings/examples/river.toml"

_PRELUDE = """
import ctypes, os, signal, sys, threading, time
import numpy as np, pytest, cche2d
from rivers import *
"""


def output_of(*command, **options):
    return subprocess.check_output(
        [str(part) for part in command], text=True, **options
    )


def number_after(label, text):
    return float(re.search(rf"{label}\s+([-+.\deE]+)", text)[1])


def python_command(code):
    prelude = f"import sys; sys.path.insert(0, {str(TESTS)!r}){_PRELUDE}"
    return [sys.executable, "-c", prelude + textwrap.dedent(code)]


def in_child(code, before=(), env=None, **options):
    """The code must end well, and nothing may print."""
    done = subprocess.run(
        [*before, *python_command(code)],
        capture_output=True,
        text=True,
        timeout=120,
        env={**os.environ, "PYTHONWARNINGS": "ignore", **(env or {})},
        **options,
    )
    assert (done.returncode, done.stdout + done.stderr) == (0, ""), done.stderr
