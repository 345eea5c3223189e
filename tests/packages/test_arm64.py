"""The ARM64 packages in dist, under qemu. Run by ./build.sh arm64."""

import sys

import pytest
from debian_root import DIST, PYTHON, VERSION, unpack_python
from installs import assert_the_demo_kept_its_water, manylinux_tag
from programs import RIVER, number_after, output_of
from rivers import normal_depth

EXACT_CASES = """
    stoker ritter bump-subcritical poiseuille seiche weir-emptying green-ampt
    load-recovery mud-settling restart symmetry
""".split()


def qemu(root):
    """The program's absolute paths are looked for in the root first."""
    return "qemu-aarch64", "-L", root


@pytest.fixture(scope="module")
def run_example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")
    output_of("tar", "-xf", DIST / f"cche2d-{VERSION}-linux-arm64.tar.gz", "-C", folder)
    prefix = folder / f"cche2d-{VERSION}"
    flags = f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib"

    def run(name, *arguments):
        source, program = prefix / f"examples/{name}.c", folder / name
        output_of("aarch64-linux-gnu-gcc", source, "-o", program, *flags, "-lcche2d")
        return output_of(*qemu("/usr/aarch64-linux-gnu"), program, *arguments)

    return run


@pytest.fixture(scope="module")
def run_command(tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    unpack_python(root, "arm64")
    # pip takes the wheel only if its tag names the glibc that the symbols need.
    libraries = (DIST / "linux-arm64").rglob("*.so")
    pip = sys.executable, "-m", "pip", "--quiet", "install", "--no-index", "--no-deps"
    platform = "--platform", manylinux_tag(libraries, "aarch64")
    where = "--find-links", DIST, "--target", root / "site"
    output_of(*pip, *platform, *where, f"cche2d=={VERSION}")
    command = *qemu(root), root / PYTHON, "-m", "cche2d"
    # Not the packages of this machine, which are for another processor.
    env = {"PYTHONPATH": str(root / "usr/lib/python3/dist-packages")}
    return lambda *arguments: output_of(
        *command, *arguments, cwd=root / "site", env=env
    )


def test_the_c_example_finds_the_normal_depth(run_example):
    depth = number_after("Depth", run_example("channel"))
    assert depth == pytest.approx(normal_depth(1.5, 0.03, 1e-3), rel=1e-3)


def test_a_two_way_coupling_keeps_the_joint_volume(run_example):
    text = run_example("reservoir", RIVER)
    assert number_after("Rise", text) > 0.3
    assert abs(number_after("Imbalance", text)) < 1e-10


def test_the_wheel_meets_exact_solutions(run_command):
    text = run_command("verify", *EXACT_CASES)
    print(text)
    assert "Every case is within its limits." in text


def test_the_wheel_runs_the_demo(run_command):
    assert_the_demo_kept_its_water(run_command("demo"))
