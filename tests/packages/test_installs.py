"""The packages in dist, installed as a stranger would. Run by ./build.sh trial."""

import platform
import shutil
import sys

import pytest
from debian_root import DIST, PYTHON, VERSION, unpack_python
from installs import assert_the_demo_kept_its_water, entering
from manual import snippets
from programs import RIVER, ROOT, number_after, output_of


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """A system with Python and numpy, and with neither .NET nor OpenSSL."""
    folder = tmp_path_factory.mktemp("root")
    unpack_python(folder, output_of("dpkg", "--print-architecture").strip())
    for absent in "dotnet", "libssl*", "libcrypto*", "libicu*":
        assert list(folder.rglob(absent)) == []
    return folder


def demo_from(source, root, name):
    pip = sys.executable, "-m", "pip", "--quiet", "install", "--no-build-isolation"
    output_of(*pip, "--no-deps", "--target", root / name, source)
    python = *entering(root), f"--wd=/{name}", f"/{PYTHON}"
    return output_of(*python, "-m", "cche2d", "demo")


def test_the_wheel_runs_the_demo(root):
    (wheel,) = DIST.glob(f"cche2d-{VERSION}-*-manylinux_*_{platform.machine()}.whl")
    assert_the_demo_kept_its_water(demo_from(wheel, root, "wheel"))


def test_an_install_from_git_runs_the_demo(root):
    """It builds the last commit, and not the files as they are now."""
    assert_the_demo_kept_its_water(demo_from(f"git+{ROOT.as_uri()}", root, "git"))


def test_a_new_dotnet_project_runs_the_manual_on_the_package(tmp_path, monkeypatch):
    project = tmp_path / "river"
    # A cache of its own, which holds no earlier package of the same version.
    monkeypatch.setenv("NUGET_PACKAGES", str(tmp_path / "cache"))
    monkeypatch.setenv("RestoreAdditionalProjectSources", str(DIST))
    output_of("dotnet", "new", "console", "--output", project)
    output_of("dotnet", "add", project, "package", "Cche2d", "-v", VERSION)
    (program,) = snippets(ROOT / "docs/csharp.md", "csharp")
    (project / "Program.cs").write_text(program)
    shutil.copy(RIVER, project)
    text = output_of("dotnet", "run", "--disable-build-servers", cwd=project)
    assert number_after("Inflow:", text) == pytest.approx(25 * 3600)
