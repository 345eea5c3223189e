"""What is refused before a run writes anything, and how a command ends."""

import os
import subprocess
import sys

import pytest
from rivers import basin

import cche2d
from cche2d import InputError, InputWarning
from cche2d.__main__ import main

CASE = """
depth = 1
monitors.a = [5, 5]
boundaries = [{ type = "discharge", side = "west", q = { file = 'data\\q.csv' } }]

[mesh]
type = "rectangle"
length = 20
width = 10
cells = [2, 2]
bed = "bed.asc"

[run]
until = 2
"""
GRID = "ncols 2\nnrows 2\nxllcorner -10\nyllcorner -10\ncellsize 20\n0 0\n0 0\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/q.csv").write_text("time (s),flow (m3/s)\n0,0\n10,1\n")
    (tmp_path / "bed.asc").write_text(GRID)
    (tmp_path / "bed.prj").write_text('LOCAL_CS["site",UNIT["metre",1]]')
    os.link(tmp_path / "bed.asc", tmp_path / "link.asc")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    "lines, flags, words",
    [
        ('output = "a"\ncheckpoint = "a"', [], "output and checkpoint are one file"),
        ('gauges = "new/../case.nc"', [], "output and gauges are one file"),
        ("", ["--output", "case.cche2d"], "output and checkpoint are one file"),
        ('output = "new"\ngauges = "new/g.csv"', [], "a folder of gauges"),
        ('output = "data"', [], "which is a folder"),
        ('gauges = "data/q.csv"', [], "an input"),
        ('checkpoint = "case.toml"', [], "an input"),
        ('checkpoint = "link.asc"', [], "an input"),
        ('checkpoint = "bed.prj"', [], "an input"),
        ("", ["--output", "bed.asc"], "an input"),
        ('output = "results\\new.nc"', [], "backslash"),
        ("every = 1e-6", [], "2e+06 records"),
    ],
)
def test_the_command_refuses_before_it_writes(folder, capsys, lines, flags, words):
    (folder / "case.toml").write_text(CASE + lines, encoding="utf-16")
    before = contents(folder)
    assert main(["run", "case.toml", "--overwrite", *flags]) == 1
    assert words in capsys.readouterr().err
    assert contents(folder) == before


def test_the_inputs_that_only_python_reads_are_safe_too(folder, capsys):
    (folder / "bed.xyz").write_text("-1 -1 0\n30 -1 0\n-1 30 0\n30 30 0\n")
    text = CASE.replace("bed.asc", "bed.xyz") + 'gauges = "bed.xyz"'
    (folder / "case.toml").write_text(text)
    assert main(["run", "case.toml", "--overwrite"]) == 1
    assert "bed.xyz, which is an input" in capsys.readouterr().err


def test_backslashes_part_the_folders_of_outputs(folder):
    (folder / "case.toml").write_text(CASE + "output = 'results\\run.nc'")
    assert main(["run", "case.toml", "--quiet"]) == 0
    assert (folder / "results/run.nc").is_file()


@pytest.mark.parametrize(
    "until, every, output, words",
    [
        (3600, 1e-3, "run.nc", r"3.6e\+06 records"),
        (3600, 1e-3, None, r"3.6e\+06 records"),
        (1e12, 10, "run.nc", r"1e\+11 records"),
        (100, 1e-9, print, r"1e\+11 records"),
        (100, 1e-300, "run.nc", r"1e\+302 records"),
        (2e9, 1, None, "more than the memory"),
    ],
)
def test_an_absurd_every_is_refused(folder, until, every, output, words):
    model = basin()
    with pytest.raises(InputError, match=words):
        model.run(until, every, output)
    assert model.steps == 0 and not (folder / "run.nc").exists()


@pytest.mark.filterwarnings("error::cche2d.InputWarning")
def test_records_that_outgrow_the_disk_are_announced(folder):
    # 2e9 records of 5 fields on 101 × 101 nodes, of 8 bytes each.
    with pytest.raises(InputWarning, match="816,080.0 GB.*disk"):
        basin((100, 100)).run(2e9, every=1, output="run.nc")


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_command_ends_quietly_on_a_closed_pipe(folder, unbuffered):
    (folder / "case.toml").write_text(CASE)
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "cche2d", "run", "case.toml"],
        stdout=writer,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
    assert cche2d.load("case.cche2d").time == 2
