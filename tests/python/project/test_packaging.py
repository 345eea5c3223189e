"""What the wheel and the source archive hold. tests/packages has the slow trials."""

import os
import platform
import sys
import tarfile

import pytest
from installs import assert_has_the_licences, assert_the_demo_kept_its_water
from installs import manylinux_tag
from programs import ROOT, output_of

import cche2d

PIP = sys.executable, "-m", "pip", "--quiet"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    output_of(*PIP, "wheel", "--no-deps", "--no-build-isolation", "-w", folder, ROOT)
    (wheel,) = folder.glob(f"cche2d-{cche2d.version()}-py3-none-*.whl")
    assert not wheel.name.endswith("any.whl")
    return wheel


@pytest.fixture(scope="module")
def site(wheel):
    folder = wheel.with_name("site")
    output_of(*PIP, "install", "--no-deps", "--target", folder, wheel)
    return folder


def test_a_wheel_runs_the_demo_without_dotnet(site, tmp_path):
    bare = {**os.environ, "PATH": "", "PYTHONPATH": str(site)}
    options = {"cwd": tmp_path, "env": bare}
    where = "import cche2d; print(cche2d.library_path())"
    assert str(site.resolve()) in output_of(sys.executable, "-c", where, **options)
    text = output_of(sys.executable, "-m", "cche2d", "demo", **options)
    assert_the_demo_kept_its_water(text)
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc")
def test_the_tag_names_the_glibc_that_the_symbols_need(wheel, site):
    tag = manylinux_tag(site.rglob("*.so"), platform.machine())
    assert wheel.name.endswith(f"-{tag}.whl")


def test_a_wheel_holds_the_header_the_types_and_the_licences(site):
    names = {file.name for file in site.rglob("*")}
    assert {"cche2d.h", "cche2d.f90", "py.typed", "LICENSE", "NOTICE.md"} <= names
    assert_has_the_licences(site / "cche2d/native/licenses")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="compares with git")
def test_the_source_archive_holds_the_repository_and_no_library(tmp_path):
    build = "import sys, setuptools.build_meta as tool; tool.build_sdist(sys.argv[1])"
    output_of(sys.executable, "-c", build, tmp_path, cwd=ROOT)
    with tarfile.open(tmp_path / f"cche2d-{cche2d.version()}.tar.gz") as archive:
        held = {name.partition("/")[2] for name in archive.getnames()}
    tracked = output_of("git", "ls-files", cwd=ROOT).splitlines()
    wanted = {name for name in tracked if not name.startswith((".git", ".ci/"))}
    assert wanted - held == set()
    assert "python/cche2d/native" not in held


def test_the_citation_and_the_changelog_name_this_version():
    assert f"\nversion: {cche2d.version()}\n" in (ROOT / "CITATION.cff").read_text()
    changes = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert f"\n## {cche2d.version()}\n" in changes
