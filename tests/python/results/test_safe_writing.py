"""Every kind of file is replaced only by a complete one, and a failure names it."""

import contextlib
import gc
import os
import re
import stat
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
import rasterio
from programs import in_child
from rivers import basin

import cche2d
from cche2d import InputError, InputWarning, demo
from cche2d._commands import run
from cche2d.validation import command as validate
from cche2d.validation.originals.tables import write_table
from cche2d.verification import command as verify

resource = pytest.importorskip("resource")

RAIN = 1e-3


@contextlib.contextmanager
def size_limit(size):
    """Stands for a full disk."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def pond():
    model = basin((4, 2), rain=RAIN, monitors={"a": (50, 50)})
    model.run(10, every=10)
    return model


def draw_demo(path):
    model = pond()
    peak = {name: model.get_field(name) for name in ("depth", "speed")}
    demo._draw(model.mesh, peak, np.zeros((2, 3)), path)


WRITERS = {
    "a.tif": lambda path: pond().write_raster(path, "depth", spacing=1),
    "a.nc": lambda path: pond().run(10, output=path, overwrite=True),
    "gauges.csv": lambda path: pond().write_gauges(path, overwrite=True),
    "a.cche2d": lambda path: pond().save(path),
    "mesh.csv": lambda path: pond().mesh.save(path),
    "mesh.geo": lambda path: pond().mesh.save(path),
    "a.gif": lambda path: cche2d.animate(pond()).save(path, "pillow", dpi=20),
    "demo.png": draw_demo,
    "stems-emergent.png": lambda path: verify.main([path.stem], path.parent),
    "a.html": lambda path: validate.main(["green-river"], None, path, quick=True),
    "table.csv": lambda path: write_table({"x_m": np.arange(50.0)}, path),
}
each_kind = pytest.mark.parametrize("name", WRITERS)
pytestmark = pytest.mark.filterwarnings("ignore:(Animation was deleted|More than 20)")


def refusal(path):
    return pytest.raises(InputError, match=f"Cannot write {re.escape(str(path))}: ")


@each_kind
@pytest.mark.usefixtures("capsys")  # What is printed must not meet the limit.
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(name, tmp_path):
    path = tmp_path / name
    WRITERS[name](path)
    before = path.read_bytes()
    for size in 0, len(before) // 2, len(before) - 20:
        with refusal(path), size_limit(size):
            WRITERS[name](path)
        gc.collect()
        assert path.read_bytes() == before and os.listdir(tmp_path) == [name]


@each_kind
def test_a_folder_at_the_path_is_left_alone(name, tmp_path):
    (tmp_path / name).mkdir()
    with refusal(tmp_path / name):
        WRITERS[name](tmp_path / name)
    assert list(tmp_path.rglob("*")) == [tmp_path / name]


@each_kind
def test_a_link_stays_and_its_file_keeps_its_permissions(name, tmp_path):
    (tmp_path / "disk/project").mkdir(parents=True)
    (tmp_path / "project").symlink_to("disk/project")
    link, file = tmp_path / "project" / name, tmp_path / "disk/stored"
    link.symlink_to("../stored")
    file.write_text("old")
    file.chmod(0o640)
    WRITERS[name](link)
    assert link.is_symlink() and file.stat().st_size > 100
    assert stat.S_IMODE(file.stat().st_mode) == 0o640
    assert sorted(os.listdir(file.parent)) == ["project", "stored"]


def write_where_it_is_forbidden():
    """For a child process, since root must give up its rights."""
    names = "a.tif", "a.nc", "gauges.csv", "a.cche2d", "mesh.geo"
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in names]
        for path in paths:
            WRITERS[path.name](path)
        if os.getuid() == 0:
            for path in folder, *paths:
                os.chown(path, 65534, -1)
            os.setuid(65534)
        for path in paths:
            for folder_mode, file_mode in (0o555, 0o644), (0o755, 0o444):
                path.chmod(file_mode), path.parent.chmod(folder_mode)
                before = path.stat().st_ino, path.read_bytes()
                with refusal(path):
                    WRITERS[path.name](path)
                assert (path.stat().st_ino, path.read_bytes()) == before
        assert sorted(os.listdir(folder)) == sorted(names)


def test_a_read_only_folder_or_file_is_refused():
    in_child(
        f"""
        sys.path.append({os.path.dirname(__file__)!r})
        from test_safe_writing import write_where_it_is_forbidden
        write_where_it_is_forbidden()
        """
    )


@pytest.mark.skipif(sys.platform != "linux", reason="opens a pipe at both ends")
def test_a_pipe_is_never_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(pipe, "r+b", buffering=0) as reader:
        WRITERS["gauges.csv"](pipe)
        assert reader.read(14) == b"gauge,time (s)"
    for name in "a.nc", "a.cche2d":
        with refusal(pipe):
            WRITERS[name](pipe)
    assert pipe.is_fifo() and os.listdir(tmp_path) == ["pipe"]


@pytest.mark.parametrize("name", ["a.tif", "a.nc", "a.cche2d"])
def test_a_name_may_be_as_long_as_the_system_allows(name, tmp_path):
    WRITERS[name](tmp_path / name.rjust(255, "a"))
    assert os.listdir(tmp_path) == [name.rjust(255, "a")]


def test_a_map_brings_its_own_sidecar_and_drops_those_of_the_old_one(tmp_path):
    path = tmp_path / "a.tif"
    # GeoTIFF has no keys for a rotated pole.
    crs = "+proj=ob_tran +o_proj=eqc +o_lat_p=40 +datum=WGS84"
    model = cche2d.Model(cche2d.Mesh.rectangle(20, 10, (2, 2), crs=crs))
    model.write_raster(path, "bed")
    with refusal(path), size_limit(path.stat().st_size + 20):  # The sidecar is larger.
        model.write_raster(path, "bed")
    assert sorted(os.listdir(tmp_path)) == ["a.tif", "a.tif.aux.xml"]
    with rasterio.open(path) as file:
        assert "ob_tran" in file.crs.to_wkt()
    (tmp_path / "a.tif.ovr").write_text("overviews of the old map")
    WRITERS["a.tif"](path)
    assert os.listdir(tmp_path) == ["a.tif"]


def assert_rain_has_fallen(path, times):
    """The basin starts 1 m deep."""
    with cche2d.open_results(path) as results:
        assert results.time.values.tolist() == times
        for time, depth in zip(times, results.depth.values):
            assert depth == pytest.approx(1 + RAIN * time)
        assert results.water_sources.values == pytest.approx(RAIN * 2e4 * results.time)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.nc"


@pytest.fixture
def record_bytes():
    """The time, a budget of six entries, and five fields on 21 × 11 nodes."""
    return 8 * (1 + 6 + 5 * 21 * 11)


@pytest.mark.filterwarnings("error::cche2d.InputWarning")
def test_results_keep_their_whole_records_when_they_cannot_grow(path, record_bytes):
    model = basin(rain=RAIN)
    model.run(10, output=path)
    size = path.stat().st_size
    with refusal(path), size_limit(size + 2 * record_bytes - 1):
        model.run(100, every=10, output=path, append=True)
    assert path.stat().st_size == size + record_bytes
    assert_rain_has_fallen(path, [0, 10, 20])
    model.run(40, output=path, append=True)
    assert_rain_has_fallen(path, [0, 10, 20, 30, 40])


def test_later_records_stay_if_they_cannot_be_moved(path):
    model = basin(rain=RAIN)
    model.run(10, output=path)
    earlier = model.copy()
    model.run(40, every=10, output=path, append=True)
    with refusal(path.with_name("run.later-1.nc")), size_limit(20_000):
        earlier.run(20, output=path, append=True)
    assert_rain_has_fallen(path, [0, 10, 20, 30, 40])
    assert os.listdir(path.parent) == ["run.nc"]


@pytest.mark.parametrize("lost, times", [(0.001, [0, 10]), (1, [0, 10]), (2.5, [])])
def test_a_file_that_was_cut_gives_only_whole_records(path, record_bytes, lost, times):
    model = basin(rain=RAIN)
    model.run(20, every=10, output=path)
    os.truncate(path, path.stat().st_size - int(lost * record_bytes))
    with pytest.warns(InputWarning, match=f"run.nc is cut short: only {len(times)} of"):
        assert_rain_has_fallen(path, times)
    with pytest.warns(InputWarning, match="run.nc is cut short"):
        model.run(30, output=path, append=True)
    assert_rain_has_fallen(path, [*times, 20, 30])


def test_a_file_that_was_cut_before_its_records_is_refused(path, record_bytes):
    model = basin()
    model.run(0, output=path)
    head = path.read_bytes()[:-record_bytes]
    for size in range(len(head) - 1, -1, -97):
        path.write_bytes(head[:size])
        with pytest.raises(InputError, match="run.nc"):
            cche2d.open_results(path)
        with pytest.raises(InputError, match="run.nc"):
            model.run(10, output=path, append=True)
        assert path.read_bytes() == head[:size]


def test_records_that_are_lost_after_opening_are_not_zeros(path):
    basin().run(20, every=10, output=path)
    with cche2d.open_results(path) as results:
        os.truncate(path, path.stat().st_size - 8)
        assert results.depth[1].values == pytest.approx(1)
        with pytest.raises(InputError, match="run.nc has lost records"):
            results.bed[2].values


CASE = f"""
depth = 1
rain = {RAIN}
mesh = {{ type = "rectangle", length = 200, width = 100, cells = [20, 10], bed = 0 }}
run = {{ until = 200, every = 10 }}
"""


def test_the_command_resumes_after_its_disk_was_full(path):
    case = path.with_suffix(".toml")
    case.write_text(CASE)
    flags = {"output": None, "until": None, "overwrite": False, "quiet": True}
    with refusal(path), size_limit(120_000):
        run.main(case, resume=False, **flags)
    assert run.main(case, resume=True, **flags) == 0
    assert_rain_has_fallen(path, list(range(0, 201, 10)))
    assert sorted(os.listdir(path.parent)) == ["run.cche2d", "run.nc", "run.toml"]
