"""Links within the project lead somewhere, and every page can be found."""

from urllib.parse import unquote, urlsplit

import pytest

from support.pages import PAGES, ROOT

ANCHORS = {page.path: page.anchors for page in PAGES}


def targets(page):
    """The file and the anchor of each relative link."""
    for link in map(urlsplit, page.links):
        if not link.scheme:
            path = page.path.parent / unquote(link.path) if link.path else page.path
            yield path.resolve(), unquote(link.fragment)


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_links_resolve(page):
    for path, anchor in targets(page):
        assert path.exists() and path.is_relative_to(ROOT), path
        assert not anchor or anchor in ANCHORS[path], f"{path.name} has no #{anchor}"


def test_the_readme_lists_every_page():
    listed = {path for path, _ in targets(PAGES[0])}
    assert set(ROOT.glob("docs/**/*.md")) <= listed


def test_every_picture_is_shown():
    linked = {path for page in PAGES for path, _ in targets(page)}
    assert {path for path in ROOT.glob("docs/**/*") if path.suffix in (".png", ".svg")} <= linked
