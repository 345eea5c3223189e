"""Ensembles and calibration."""

import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import distributed
import numpy as np
import pytest
from programs import in_child, output_of

import cche2d
from cche2d import Discharge, InputError, Manning, Stage, calibrate, ensemble

POINTS = np.column_stack([np.linspace(20, 900, 12), np.full(12, 10)])


def make_reach():
    """A local function, which travels by value as one of a notebook does."""

    def reach(n=0.03, q=40):
        return cche2d.Model(
            cche2d.Mesh.rectangle(1000, 20, (100, 4), lambda x, y: 1 - x / 1000),
            depth=1.5,
            friction=Manning(n),
            boundaries=[Discharge("west", q), Stage("east", 1.5)],
        )

    return reach


reach = make_reach()


def levels(model):
    model.run_to_steady()
    return model.sample("surface", *POINTS.T)


@pytest.mark.parametrize("kind", ["local", "threads", "processes"])
def test_results_come_in_order_and_a_failure_names_its_member(kind):
    def depth(member):
        model = reach(**member)
        model.run(300)
        return model.get_field("depth")

    members = [{"n": 0.02}, {"n": -1, "q": 7}, {"n": 0.04}, {"q": 10}]
    executor = {
        "local": lambda: None,
        "threads": lambda: ThreadPoolExecutor(2),
        "processes": lambda: ProcessPoolExecutor(2, get_context("spawn")),
    }[kind]()
    with pytest.warns(cche2d.EnsembleWarning, match="Member 1, .*'q': 7.*friction.n"):
        results = ensemble(depth, iter(members), executor)
    assert not results[1] and results[1].member == members[1]
    assert "in depth" in results[1].traceback
    for index in 0, 2, 3:
        assert np.array_equal(results[index], depth(members[index]))
    if executor:
        executor.shutdown()


def test_a_member_that_kills_its_process_costs_no_other():
    with pytest.warns(cche2d.EnsembleWarning, match="Member 2"):
        results = ensemble(lambda n: os._exit(3) if n == 2 else n * n, range(7))
    assert [result or None for result in results[1:]] == [1, None, 9, 16, 25, 36]


@pytest.mark.skipif(sys.platform != "linux", reason="uses /proc")
def test_workers_do_not_oversubscribe_the_cores():
    def threads(_):
        cche2d.Model(cche2d.Mesh.rectangle(1, 1, (1, 1))).close()
        # Only new threads count, since those of a finished pool may still be ending.
        before = set(os.listdir("/proc/self/task"))
        with cche2d.Model(cche2d.Mesh.rectangle(99, 99, (300, 300)), depth=1) as model:
            model.step()
            return 1 + len(set(os.listdir("/proc/self/task")) - before)

    cores = len(os.sched_getaffinity(0))
    assert set(ensemble(threads, range(cores))) == {1}
    assert cores == 1 or threads(0) > 1


def test_threads_may_copy_one_model():
    base = cche2d.Model(cche2d.Mesh.rectangle(99, 99, (200, 200)), depth=1)
    with ThreadPoolExecutor(4) as executor:
        assert ensemble(lambda dt: base.copy(dt=dt).dt, range(1, 9), executor) == [
            *range(1, 9)
        ]


@pytest.mark.skipif(sys.platform != "linux", reason="uses /proc and SIGINT")
def test_ctrl_c_stops_the_workers(tmp_path):
    in_child(
        f"""
        from pathlib import Path
        folder = Path({str(tmp_path)!r})

        def member(n):
            (folder / str(os.getpid())).touch()
            time.sleep(1000)

        def interrupt():
            while not list(folder.iterdir()):
                time.sleep(0.05)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=interrupt).start()
        with pytest.raises(KeyboardInterrupt):
            cche2d.ensemble(member, range(40))
        assert not any(os.path.exists("/proc/" + p.name) for p in folder.iterdir())
        """
    )


def test_a_table_is_not_taken_for_its_column_names():
    with pytest.raises(InputError, match="to_dict"):
        ensemble(print, {"n": [0.02, 0.03]})


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import cche2d\nprint(cche2d.ensemble(lambda n: -n, [1, 2]))\n")
    assert output_of(sys.executable, script) == "[-1, -2]\n"


def test_an_ensemble_on_dask_outlives_a_killed_worker(tmp_path):
    def depth(n):
        (tmp_path / f"{os.getpid()}.{n}").touch()
        model = reach(n)
        model.run(600)
        time.sleep(0.2)
        return model.get_field("depth")

    members = np.linspace(0.02, 0.05, 12)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "dask"),
    ) as cluster, distributed.Client(cluster) as client, ThreadPoolExecutor(1) as side:
        victim = min(client.run(os.getpid).values())
        running = side.submit(ensemble, depth, members, client)
        while len(list(tmp_path.glob(f"{victim}.*"))) < 3 and not running.done():
            time.sleep(0.01)
        assert not running.done()
        os.kill(victim, 9)
        results = running.result(timeout=120)
    assert len(list(tmp_path.glob("*.*"))) > len(members)
    assert np.array_equal(results, [depth(n) for n in members])


def test_two_zones_are_recovered_within_one_percent():
    observed = levels(reach(lambda x, y: np.where(x < 500, 0.022, 0.041)))
    model = reach()
    fit = calibrate(model, POINTS, observed, zones=lambda x, y: x >= 500)
    assert fit.values == pytest.approx(
        {"roughness_0": 0.022, "roughness_1": 0.041}, 1e-3
    )
    assert fit.converged and fit.rmse < 1e-4 and model.steps == 0
    assert np.allclose(fit.model.sample("surface", *POINTS.T), observed + fit.residuals)


def test_the_standard_error_is_that_of_linear_regression():
    """In uniform flow h = (q n/√S)^0.6, so an error of h gives n one of n/(0.6 h)."""
    outlet = [Discharge("west", 40), cche2d.NormalDepth("east", 1e-3)]
    depth = (2 * 0.025 / np.sqrt(1e-3)) ** 0.6
    noise = 0.02 * (-1) ** np.arange(12)
    observed = 1 - POINTS[:, 0] / 1000 + depth + noise
    fit = calibrate(reach().copy(boundaries=outlet), POINTS, observed)
    assert fit.values["roughness"] == pytest.approx(0.025, rel=1e-3)
    expected = noise.std(ddof=1) / np.sqrt(12) * 0.025 / (0.6 * depth)
    assert fit.standard_errors["roughness"] == pytest.approx(expected, rel=0.02)


def test_any_setting_is_fitted_to_any_observation_of_an_unsteady_run():
    def speeds(model):
        return model.sample("u", *POINTS.T)

    truth = reach(0.026, 55)
    truth.run(200)
    with ThreadPoolExecutor(2) as executor:
        fit = calibrate(
            reach(),
            speeds,
            speeds(truth),
            parameters={"n": 0.03, "q": (40, 0, 100)},
            settings=lambda n, q: {
                "friction": Manning(n),
                "boundaries": [Discharge("west", q), Stage("east", 1.5)],
            },
            run=lambda model: model.run(200),
            executor=executor,
        )
    assert fit.values == pytest.approx({"n": 0.026, "q": 55}, rel=0.01)


def test_a_parameter_that_nothing_sees_is_reported():
    with pytest.warns(cche2d.ConvergenceWarning, match="do not determine idle"):
        fit = calibrate(
            reach(),
            POINTS,
            levels(reach(0.025)),
            zones=lambda x, y: 0 * x,
            parameters={"idle": 1},
            settings=lambda idle: {},
        )
    assert fit.values["roughness_0"] == pytest.approx(0.025, rel=0.01)
    assert fit.standard_errors["idle"] == np.inf


@pytest.mark.parametrize(
    "options, message",
    [
        ({"observed": [1, 2]}, "12 values, but 2"),
        ({"observed": [np.nan] * 12}, r"observed\[0\]"),
        ({"zones": [1, 2]}, "by node"),
        ({"parameters": {"q": 1}}, "together"),
        ({"parameters": {"q": (9, 1, 2)}, "settings": dict}, "between"),
        ({"sigma": 0}, "sigma"),
    ],
)
def test_a_bad_calibration_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        calibrate(reach(), POINTS, **{"observed": np.ones(12), **options})
