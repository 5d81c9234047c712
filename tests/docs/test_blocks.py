"""Every code block of the docs runs, and prints what the page says."""

import pytest

from fivecc import InputError
from fivecc.jobs.settings import load_settings
from support.pages import PAGES, ROOT, Page
from support.snippets import Reader, shows


@pytest.fixture
def follow(tmp_path, request):
    reader = Reader(tmp_path, lambda: request.getfixturevalue("db"))

    def run(page):
        for block in page.blocks:
            reader.follow(block)

    return run


@pytest.mark.parametrize("page", [page for page in PAGES if page.blocks], ids=str)
def test_page(page, follow):
    follow(page)


@pytest.mark.parametrize("job", sorted(ROOT.glob("config/*.toml")), ids=lambda path: path.name)
def test_example_job_file(job):
    edges = load_settings(job).edges
    assert "://" in edges or (ROOT / edges).exists()


@pytest.mark.parametrize(
    "markdown, complaint",
    [
        ("```sh\nfalse\ntrue\n```", "exits with 1"),
        ("```sh\nmake test\nexit 7\n```", "exits with 7"),
        ("```python\nprint(1)\n```\nIt prints:\n```text\n2\n```", "prints:\n *1"),
        ("```toml\nedgs = 'edges.csv'\n```", "Unknown setting"),
        ("```bash\ntrue\n```", "nothing runs a 'bash' block"),
        ("```text\nthe output of nothing\n```", "nothing runs a 'text' block"),
        ("    an indented block", "nothing runs a '' block"),
    ],
)
def test_a_wrong_page_fails(markdown, complaint, follow, tmp_path):
    (tmp_path / "page.md").write_text(markdown)
    with pytest.raises((AssertionError, InputError), match=complaint):
        follow(Page(tmp_path / "page.md"))


def test_only_a_line_of_dots_stands_for_other_lines():
    assert shows("a\n...\nd\n", "a\nb\nc\nd\n")
    assert not shows("a\n...\nc\n", "a\nb\nc\nd\n")
    assert not shows("a...\n", "abcd\n")
