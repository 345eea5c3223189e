import json
import os
import subprocess
import sys

import numpy as np
import pytest
from programs import TESTS
from rivers import G, assert_conserved, rough_valley, volume

import cche2d
from cche2d import Discharge, Mesh, Model, Series, Stage
from cche2d._binding import builds


@pytest.mark.parametrize("solver", ["auto", "sip"])
def test_results_are_bit_identical_for_any_thread_count(solver):
    results = []
    for threads in 1, 2, 5:
        model = rough_valley((300, 120), threads=threads, solver=solver)
        model.step(60)
        fields = [model.get_field(name, "cells") for name in ("depth", "u", "v")]
        results.append((model.time, model.budget(), np.array(fields).tobytes()))
    assert results[0] == results[1] == results[2]


def test_every_build_that_runs_here_gives_the_same_flood():
    script = (
        "import cche2d, json, rivers; model = rivers.rough_valley(dt=5); "
        "model.run(600); print(json.dumps([cche2d.library_path(), "
        "model.get_field('depth', 'cells').tolist()]))"
    )
    depths = []
    for build in builds.usable_builds(builds.processor_flags()):
        path, depth = json.loads(
            subprocess.check_output(
                [sys.executable, "-c", script],
                cwd=TESTS,
                env={**os.environ, "CCHE2D_BUILD": build},
            )
        )
        assert build in path
        depths.append(np.array(depth))
    assert max(np.abs(depth - depths[-1]).mean() for depth in depths) < 1e-4


def test_a_build_needs_every_one_of_its_flags():
    everything = builds._BUILDS["x86-64-v4"]
    assert builds.usable_builds(set()) == ["baseline"]
    assert builds.usable_builds(everything - {"fma"}) == ["baseline"]
    assert "x86-64-v4" not in builds.usable_builds(everything - {"avx512vl"})


def test_a_fixed_step_is_kept_and_runs_land_exactly():
    model = Model(Mesh.rectangle(10, 10, (5, 5)), depth=1, dt=0.1)
    model.run(1)
    assert (model.time, model.steps, model.dt) == (1, 10, 0.1)
    model.run(1.25)
    assert (model.time, model.steps) == (1.25, 13)


def test_automatic_steps_follow_a_small_seiche():
    mesh = Mesh.rectangle(100, 4, (100, 2))
    wave = 1e-3 * np.cos(np.pi * mesh.cell_x / 100)
    model = Model(mesh, surface=1 + wave, friction=None, turbulence=None)
    model.run(2 * 200 / np.sqrt(G))
    assert model.get_field("surface", "cells") - 1 == pytest.approx(wave, abs=4e-5)
    assert model.steps < 100


def test_a_fixed_step_that_is_too_long_is_split():
    def dam_break(dt):
        mesh = Mesh.rectangle(100, 1, (200, 1))
        model = Model(mesh, depth=lambda x, y: 1.0 * (x < 50), friction=None, dt=dt)
        model.run(6)
        return model

    model = dam_break(3)
    assert model.steps == 2 and model.statistics.retries >= 2
    assert model.sample("depth", 50, 0.5) == pytest.approx(4 / 9, rel=0.02)


def test_a_diverging_run_keeps_its_last_good_state():
    absurd = Series([0, 50, 50.001], [1, 1, 1e300])
    mesh = Mesh.rectangle(100, 10, (20, 4))
    model = Model(mesh, depth=1, boundaries=[Discharge("west", absurd)])
    with pytest.raises(cche2d.SolverError, match=r"t = 50 s.*row \d+, column 0"):
        model.run(100)
    assert model.time == 50
    assert volume(model) == pytest.approx(1050, rel=1e-12)
    assert np.isfinite(model.get_field("speed")).all()

    model.set_boundary("west", 2)
    model.run(100)
    assert volume(model) == pytest.approx(1150, rel=1e-12)


def test_steady_run_reports_its_history_and_warns_when_cut_short():
    model = rough_valley(boundaries=[Discharge("west", 60), Stage("east", 1.2)])
    with pytest.warns(cche2d.ConvergenceWarning, match="after 5 steps"):
        assert not model.run_to_steady(max_steps=5).converged
    run = model.run_to_steady()
    assert run.converged and run.history.shape == (run.steps, 2)
    assert run.history[-1].max() < 1e-6 < run.history.max()
    assert model.discharge("east") == pytest.approx(-60, rel=1e-3)
    assert_conserved(model)


def test_a_filling_lake_is_not_taken_for_steady():
    mesh = Mesh.rectangle(1000, 1000, (50, 50))
    model = Model(mesh, depth=10, boundaries=[Discharge("west", 0.5)])
    with pytest.warns(cche2d.ConvergenceWarning):
        model.run_to_steady(max_steps=60)
