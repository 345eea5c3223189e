"""The C distribution, used as a C or Fortran programmer would."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from installs import assert_has_the_licences, entering
from manual import snippets
from programs import RIVER, ROOT, TESTS, number_after, output_of
from rivers import normal_depth

import cche2d

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses GNU tools")
STRICT = "-pedantic", "-Wall", "-Wextra", "-Werror"
NORMAL_DEPTH = normal_depth(1.5, 0.03, 1e-3)


@pytest.fixture(scope="module")
def distribution(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    output_of("dotnet", "pwsh", "-NoProfile", "build.ps1", "dist", folder, cwd=ROOT)
    # It must work wherever it is put.
    return (folder / f"cche2d-{cche2d.version()}").rename(folder / "moved")


@pytest.fixture(scope="module")
def examples(distribution):
    build = distribution / "build"
    strict = [
        f"-DCMAKE_C_FLAGS=-std=c99 {' '.join(STRICT)}",
        "-DCMAKE_Fortran_FLAGS=-std=f2018 -Wall -Werror -Wno-maybe-uninitialized",
    ]
    output_of(
        *("cmake", "-S", distribution / "examples", "-B", build),
        f"-DCMAKE_PREFIX_PATH={distribution}",
        # Visual Studio would put the programs in a folder named Release.
        f"-DCMAKE_RUNTIME_OUTPUT_DIRECTORY_RELEASE={build}",
        *([] if sys.platform == "win32" else strict),
    )
    output_of("cmake", "--build", build, "--config", "Release")
    return build


def test_it_holds_the_licences_of_what_is_linked_in(distribution):
    assert_has_the_licences(distribution / "licenses")


def test_the_c_example_finds_the_normal_depth(examples):
    depth = number_after("Depth", output_of(examples / "channel"))
    assert depth == pytest.approx(NORMAL_DEPTH, rel=1e-3)


@pytest.mark.parametrize(
    "name", ["reservoir", pytest.param("aquifer", marks=linux_only)]
)
def test_a_two_way_coupling_keeps_the_joint_volume(examples, name):
    text = output_of(examples / name, RIVER)
    assert number_after("Rise", text) > 0.3
    assert abs(number_after("Imbalance", text)) < 1e-10


@linux_only
def test_the_manual_builds_and_runs_the_examples(distribution, tmp_path):
    made, *uses = snippets(ROOT / "docs/c.md", "sh")
    assert made == "./build.sh dist\n"
    shutil.copy(ROOT / "VERSION", tmp_path)
    (tmp_path / "dist").mkdir()
    (tmp_path / f"dist/cche2d-{cche2d.version()}").symlink_to(distribution)
    text = output_of("sh", "-ec", "".join(uses), cwd=tmp_path)
    assert abs(number_after("Imbalance", text)) < 1e-10
    assert number_after("Depth", text) == pytest.approx(NORMAL_DEPTH, rel=1e-3)


@linux_only
def test_c_gets_the_fastest_build_that_the_loader_allows(examples):
    levels = re.findall(r"x86-64-v(\d) \(supported", output_of("ld.so", "--help"))
    lanes = {"4": 8, "3": 4}.get(max(levels, default=""), 2)
    assert f"{cche2d.version()}, {lanes} lanes" in output_of(
        examples / "reservoir", RIVER
    )


@linux_only
def test_a_c_program_runs_in_a_root_that_holds_only_glibc(examples, tmp_path):
    program = examples / "reservoir"
    loaded = re.findall(r"(/\S+) \(0x", output_of("ldd", program))
    names = {re.sub(r"[-.].*", "", Path(file).name) for file in loaded}
    assert names == {"libcche2d", "libc", "libm", "ld"}
    for file in program, *loaded:
        copy = tmp_path / Path(file).relative_to("/")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    # The JSON parser's own check for repeated keys loads OpenSSL only for many keys.
    monitors = "".join(f"gauge{n} = [{50 * n}, 20]\n" for n in range(1, 30))
    (tmp_path / "river.toml").write_text(f"{RIVER.read_text()}[monitors]\n{monitors}")
    text = output_of(*entering(tmp_path), program, "/river.toml")
    assert abs(number_after("Imbalance", text)) < 1e-10


@linux_only
def test_no_build_can_look_for_openssl_or_icu(distribution):
    """The runtime loads them on first use, and aborts the host if they are missing."""
    libraries = list(distribution.rglob("libcche2d.so"))
    assert libraries
    for library in libraries:
        assert not re.search(rb"libssl|libicu", library.read_bytes()), library


@linux_only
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
