"""The C distribution, used as a C or Fortran programmer would."""

import os
import re
import sys

import pytest
from programs import RIVER, ROOT, TESTS, number_after, output_of
from rivers import normal_depth

import cche2d

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses GNU tools")
STRICT = "-pedantic", "-Wall", "-Wextra", "-Werror"


@pytest.fixture(scope="module")
def distribution(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    output_of(ROOT / "build.sh", "dist", folder)
    # It must work wherever it is put.
    return (folder / f"cche2d-{cche2d.version()}").rename(folder / "moved")


@pytest.fixture(scope="module")
def examples(distribution):
    build = distribution / "build"
    output_of(
        *("cmake", "-S", distribution / "examples", "-B", build),
        f"-DCMAKE_PREFIX_PATH={distribution}",
        f"-DCMAKE_C_FLAGS=-std=c99 {' '.join(STRICT)}",
        "-DCMAKE_Fortran_FLAGS=-std=f2018 -Wall -Werror -Wno-maybe-uninitialized",
    )
    output_of("cmake", "--build", build)
    return build


def test_the_c_example_finds_the_normal_depth(examples):
    depth = number_after("Depth", output_of(examples / "channel"))
    assert depth == pytest.approx(normal_depth(1.5, 0.03, 1e-3), rel=1e-3)


@pytest.mark.parametrize("name", ["reservoir", "aquifer"])
def test_a_two_way_coupling_keeps_the_joint_volume(examples, name):
    text = output_of(examples / name, RIVER)
    assert number_after("Rise", text) > 0.3
    assert abs(number_after("Imbalance", text)) < 1e-10


def test_c_gets_the_fastest_build_that_the_loader_allows(examples):
    levels = re.findall(r"x86-64-v(\d) \(supported", output_of("ld.so", "--help"))
    lanes = {"4": 8, "3": 4}.get(max(levels, default=""), 2)
    assert f"{cche2d.version()}, {lanes} lanes" in output_of(
        examples / "reservoir", RIVER
    )


def test_a_c_host_survives_misuse_forks_and_dlclose(distribution, tmp_path):
    found = {**os.environ, "PKG_CONFIG_PATH": str(distribution / "lib/pkgconfig")}
    flags = output_of("pkg-config", "--cflags", "--libs", "cche2d", env=found).split()
    for name in "misuse", "reopen":
        source, program = TESTS / f"hosts/{name}.c", tmp_path / name
        output_of(
            "cc",
            "-std=gnu99",
            *STRICT[1:],
            source,
            "-o",
            program,
            "-Wl,--as-needed",
            *flags,
        )
        assert output_of(program, RIVER, timeout=60) == "survived\n"


def test_the_fortran_module_has_every_function():
    header, module = (
        (ROOT / "bindings/include" / name).read_text()
        for name in ("cche2d.h", "cche2d.f90")
    )
    declared = set(
        re.findall(r"(?m)^(?:int |const char \*)(cche2d_(?!bmi)\w+)\(", header)
    )
    assert set(re.findall(r"\) function (cche2d_\w+)", module)) == declared
