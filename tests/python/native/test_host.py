"""What could take a host down, each in a child process."""

import subprocess
import sys
import time

import pytest
from programs import RIVER, in_child, output_of, python_command

import cche2d

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses fork and /proc")

USUAL_WORK = f"""
model = cche2d.open_case({str(RIVER)!r})
model.set_boundary("inlet", 12.5)
model.run(100)
assert model.budget().inflow == pytest.approx(1250)
big = rough_valley((300, 60), threads=2)
big.step(5)
assert_conserved(big.copy())
with pytest.raises(cche2d.InputError, match="-1.5"):
    basin(dt=-1.5)
"""


def test_a_closed_model_refuses_and_its_arrays_live_on():
    in_child(
        """
        basin().close()
        model = basin()
        depth, x = model.get_field("depth"), model.mesh.x
        model.close(), model.close()
        for use in model.step, model.budget, lambda: model.run(1):
            with pytest.raises(cche2d.Error, match="closed"):
                use()
        del model
        assert depth.min() == 1 and x.max() == 200
        basin().step()
        """
    )


def test_a_busy_model_refuses_other_threads():
    in_child(
        """
        model = basin(dt=1)
        threading.Thread(target=model.step, args=[10**9], daemon=True).start()
        time.sleep(0.3)
        for use in [model.step, model.close, lambda: model.get_field("u")] * 200:
            with pytest.raises(cche2d.Error, match="busy"):
                use()
        basin().step()
        """
    )


def test_ctrl_c_stops_a_run_and_the_model_goes_on():
    in_child(
        """
        runs = [
            (dict(dt=0.01), lambda model: model.step(10**9)),
            (dict(dt=0.01), lambda model: model.run(1e9)),
            (dict(dt=1e9), lambda model: model.step()),
            ({}, lambda model: model.run_to_steady(1e-300, 10**9)),
        ]
        for settings, run in runs:
            model = rough_valley(**settings)
            minutes = np.arange(1e4)
            model.set_boundary("west", cche2d.Series(60 * minutes, minutes % 2 * 99))
            threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
            began = time.monotonic()
            with pytest.raises(KeyboardInterrupt):
                run(model)
            assert time.monotonic() - began < 1.3 and model.time > 0
            model.run(model.time + 1)
            assert_conserved(model)
        """
    )


def test_two_threads_give_their_serial_results_without_the_gil():
    in_child(
        """
        from cche2d._binding.library import call
        models = [rough_valley(friction=cche2d.Manning(n)) for n in (0.02, 0.04) * 2]
        for model in models:
            call("set_time_limit", model._handle.pointer, np.inf)
        threads = [threading.Thread(target=m.run, args=[1500]) for m in models[:2]]
        [thread.start() for thread in threads]
        with pytest.raises(cche2d.Error, match="busy"):
            while threads[0].is_alive():
                time.sleep(0.01), models[0].time
        [thread.join() for thread in threads]
        for threaded, serial in zip(models, models[2:]):
            serial.run(1500)
            assert (threaded.get_field("u") == serial.get_field("u")).all()
        """
    )


def test_a_forked_child_works_or_names_spawn():
    in_child(
        """
        import multiprocessing

        def flood(_=None):
            model = rough_valley((200, 60), threads=2)
            model.step(20)
            return model.get_field("depth").sum()

        def inherited(_):
            with pytest.raises(cche2d.Error, match="spawn"):
                parent.step()

        def in_children(function):
            with multiprocessing.get_context("fork").Pool(2) as pool:
                return pool.map(function, range(2))

        assert in_children(flood) == [flood()] * 2
        parent = rough_valley((200, 60), threads=2)
        parent.step(5)
        assert in_children(flood) == [flood()] * 2
        in_children(inherited)
        parent.step()
        """
    )


def test_faulthandler_does_no_harm():
    in_child(f"import faulthandler; faulthandler.enable(){USUAL_WORK}")


def test_a_limit_on_addresses_does_no_harm():
    too_large = """
with pytest.raises(cche2d.InputError, match="GB"):
    basin((3000, 3000))
basin((1000, 1000)).step()
"""
    limited = "sh", "-c", 'ulimit -v 4000000 && exec "$@"', "sh"
    in_child(USUAL_WORK + too_large, before=limited)


def test_a_german_locale_does_no_harm(tmp_path):
    output_of("localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8")
    german = """
import locale
locale.setlocale(locale.LC_ALL, "")
assert locale.localeconv()["decimal_point"] == ","
"""
    in_child(
        german + USUAL_WORK, env={"LOCPATH": str(tmp_path), "LC_ALL": "de_DE.UTF-8"}
    )


def test_many_models_leave_memory_and_threads_flat():
    in_child(
        """
        def status(key):
            lines = open("/proc/self/status")
            return next(int(line.split()[1]) for line in lines if line.startswith(key))

        small, large = (cche2d.Mesh.rectangle(200, 100, (n, 60)) for n in (8, 120))
        for cycle in range(2400):
            mesh = small if cycle % 10 else large
            with cche2d.Model(mesh, depth=1, threads=2) as model:
                model.step()
            if cycle == 399:
                memory, threads = status("VmHWM"), status("Threads")
        assert status("VmHWM") - memory < 20_000 and status("Threads") <= threads + 1
        """
    )


def test_an_idle_model_uses_no_processor():
    in_child(
        """
        model = rough_valley((300, 60), threads=2)
        model.step(5)
        time.sleep(0.2)
        before = time.process_time()
        time.sleep(0.5)
        assert time.process_time() - before < 0.01
        """
    )


def test_no_data_and_huge_meshes_are_refused():
    in_child(
        """
        import resource

        x, y = np.meshgrid(np.arange(6.0), np.arange(4.0))
        for mark in np.nan, -9999, np.float32(-3.4e38):
            bed = np.where((x == 3) & (y == 2), mark, 0)
            with pytest.raises(cche2d.InputError, match="row 2, column 3.*active"):
                cche2d.Mesh(x, y, bed)
        wide = np.broadcast_to(0.0, (20_000, 20_000))
        with pytest.raises(cche2d.InputError, match="200,000,000"):
            cche2d.Mesh(wide, wide, 0)
        with pytest.raises(cche2d.InputError, match="200,000,000"):
            cche2d.Mesh.rectangle(1, 1, (10**6, 10**6))
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, resource.RLIM_INFINITY))
        with pytest.raises(cche2d.InputError, match="GB is available"):
            cche2d.Mesh.rectangle(1, 1, (14_000, 14_000))
        assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 1e6
        """
    )


def test_a_full_disk_leaves_the_last_checkpoint_whole(tmp_path):
    in_child(
        """
        import resource

        basin().save("kept")
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        with pytest.raises(cche2d.InputError, match="Cannot write kept"):
            basin((100, 100)).save("kept")
        assert os.listdir() == ["kept"] and cche2d.load("kept").mesh.shape == (11, 21)
        """,
        cwd=tmp_path,
    )


def test_a_kill_during_save_leaves_the_last_checkpoint_whole(tmp_path):
    code = "model = basin((400, 400))\nwhile True: model.save('kept')"
    with subprocess.Popen(python_command(code), cwd=tmp_path) as child:
        while not ((tmp_path / "kept").exists() and any(tmp_path.glob("*.partial"))):
            assert child.poll() is None
            time.sleep(0.001)
        child.kill()
    assert cche2d.load(tmp_path / "kept").budget().stored == pytest.approx(2e4)


def test_degenerate_meshes_run_under_every_closure():
    in_child(
        """
        closures = [cche2d.Parabolic(), cche2d.MixingLength(), cche2d.KEpsilon()]
        one_cell = np.pad([[1.0]], ((4, 5), (9, 10)))
        ends = [cche2d.Discharge("west", 5), cche2d.Stage("east", 1)]
        for turbulence in None, cche2d.ConstantViscosity(0.1), *closures:
            for walls in cche2d.Slip(1), cche2d.Slip(0), cche2d.WallLaw():
                for shape in (
                    dict(depth=0),
                    dict(depth=one_cell),
                    dict(cells=(30, 1), boundaries=ends),
                    dict(cells=(1, 30), boundaries=ends),
                    dict(cells=(1, 1)),
                ):
                    model = basin(turbulence=turbulence, walls=walls, **shape)
                    model.run(300)
                    assert_conserved(model)
                    names = set(model.fields) - {"arrival_time"}
                    assert np.isfinite([*map(model.get_field, names)]).all()
            closed = [cche2d.Discharge("west", 0)]
            lake = rough_valley(turbulence=turbulence, boundaries=closed)
            lake.run(3600)
            assert lake.get_field("speed").max() < 1e-10
        """
    )
