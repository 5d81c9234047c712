import os
from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the tests marked `long`")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a slow run, left out unless --long is given")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--long"):
        long = [item for item in items if item.get_closest_marker("long")]
        config.hook.pytest_deselected(items=long)
        items[:] = [item for item in items if not item.get_closest_marker("long")]


@pytest.fixture(scope="session")
def test_data():
    """The folder that holds the real data in `graphs/` and `formats/`."""
    folder = os.environ.get("FIVECC_TEST_DATA")
    if not folder:
        pytest.skip("FIVECC_TEST_DATA is not set")
    return Path(folder)
