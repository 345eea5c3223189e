"""The demo, the examples and the wheel, each run as a user would run it."""

import json
import os
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
from programs import ROOT, number_after, output_of


def test_a_wheel_runs_the_demo_without_dotnet(tmp_path):
    pip = sys.executable, "-m", "pip", "--quiet"
    output_of(*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("cche2d-*-py3-none-*.whl")
    assert not wheel.name.endswith("any.whl")
    output_of(*pip, "install", "--no-deps", "--target", tmp_path / "site", wheel)

    bare = {**os.environ, "PATH": "", "PYTHONPATH": str(tmp_path / "site")}
    options = {"cwd": tmp_path, "env": bare}
    where = "import cche2d; print(cche2d.library_path())"
    assert str(tmp_path.resolve()) in output_of(sys.executable, "-c", where, **options)
    text = output_of(sys.executable, "-m", "cche2d", "demo", **options)
    assert number_after("inflow", text) >= 40 * 10800 + 220 * 9000 / 2
    assert abs(number_after("error", text)) < 1e-12 * number_after("inflow", text)
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif("CCHE2D_LAB_DATA" not in os.environ, reason="needs CCHE2D_LAB_DATA")
def test_green_river_matches_its_measured_levels(tmp_path):
    data = Path(os.environ["CCHE2D_LAB_DATA"], "green-river").resolve()
    script = ROOT / "examples/green_river.py"
    text = output_of(sys.executable, script, data, cwd=tmp_path)
    assert text.startswith("Steady")
    assert number_after("Outflow", text) == pytest.approx(241, rel=1e-3)
    assert number_after("RMSE", text) < 0.10
    assert (tmp_path / "green_river.png").exists()


def test_the_yen_and_lee_bend_scours_outside_and_fills_inside(tmp_path):
    text = output_of(sys.executable, ROOT / "examples/yen_lee_bend.py", cwd=tmp_path)
    # Yen and Lee (1995) measured changes of the order of the base flow's depth, 54 mm.
    assert 0.02 < number_after("scour", text) < 0.08
    assert 0.02 < number_after("Bar", text) < 0.08
    assert (tmp_path / "yen_lee_bend.png").exists()


def test_van_rijns_trench_fills_and_moves_downstream(tmp_path):
    script = ROOT / "examples/van_rijn_trench.py"
    text = output_of(sys.executable, script, cwd=tmp_path)
    assert 0 < number_after("Deepest", text) < 0.15
    assert number_after("x =", text) > 4.5
    assert (tmp_path / "van_rijn_trench.png").exists()


@pytest.mark.parametrize(
    "name, label, least, most",
    [
        ("first_river", "Outflow:", 59.9, 60.1),
        ("flood_map", "depth:", 2.5, 5),
        ("point_bar", "bar:", 0.2, 2),
    ],
)
def test_a_notebook_runs_and_draws(tmp_path, monkeypatch, name, label, least, most):
    notebook = nbformat.read(ROOT / f"examples/{name}.ipynb", as_version=4)
    # The system's own kernel may be another Python.
    kernel = {"argv": [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]}
    (tmp_path / "kernels/python3").mkdir(parents=True)
    (tmp_path / "kernels/python3/kernel.json").write_text(json.dumps(kernel))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    text = "".join(output.get("text", "") for output in outputs)
    assert "Warning" not in text and least < number_after(label, text) < most


@pytest.mark.skipif("CCHE2D_LAB_DATA" not in os.environ, reason="needs CCHE2D_LAB_DATA")
def test_the_rhine_settles_in_twenty_lines(tmp_path):
    script, data = (
        ROOT / "examples/rhine.py",
        Path(os.environ["CCHE2D_LAB_DATA"]).resolve(),
    )
    assert len(script.read_text().splitlines()) <= 20
    assert "converged=True" in output_of(
        sys.executable, script, data / "rhine-wesel", cwd=tmp_path
    )
