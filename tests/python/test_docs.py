"""The manual's snippets run, its links hold, and it names all that is public."""

import re
import sys

import pytest
from programs import ROOT, number_after, output_of

import cche2d

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")])


def run_snippets(page, folder):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    (folder / "snippets.py").write_text("\n".join(blocks))
    strict = "-W", "error::RuntimeWarning:__main__"
    return output_of(sys.executable, *strict, "snippets.py", cwd=folder)


def test_the_readme_draws_its_picture(tmp_path):
    run_snippets("README.md", tmp_path)
    assert (tmp_path / "river.png").read_bytes().startswith(b"\x89PNG")


def test_getting_started_runs_from_top_to_bottom(tmp_path):
    text = run_snippets("docs/getting-started.md", tmp_path)
    assert number_after("Outflow:", text) == pytest.approx(60, rel=1e-3)
    assert (tmp_path / "flood.nc").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            slugs = [re.sub(r"[^\w -]", "", title.lower()) for title in titles]
            assert anchor in [slug.replace(" ", "-") for slug in slugs]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    named = re.findall(r"`([\w/]+\.cs)`", page.read_text())
    assert [name for name in named if not any((ROOT / "src").rglob(name))] == []


def test_every_public_name_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES)
    assert [name for name in cche2d.__all__ if name not in manual] == []
