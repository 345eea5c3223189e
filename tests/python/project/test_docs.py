"""The manual's links hold, and it names all that is public."""

import re

import pytest
from manual import PAGES, text_of
from programs import ROOT

import cche2d


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        if file.startswith("https://"):
            continue
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", text_of(target), re.M)
            slugs = [re.sub(r"[^\w -]", "", title.lower()) for title in titles]
            assert anchor in [slug.replace(" ", "-") for slug in slugs]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    named = re.findall(r"`([\w/]+\.cs)`", text_of(page))
    assert [name for name in named if not any((ROOT / "src").rglob(name))] == []


def test_every_public_name_is_in_the_manual():
    manual = "".join(text_of(page) for page in PAGES)
    assert [name for name in cche2d.__all__ if name not in manual] == []
