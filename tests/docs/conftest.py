import os

import pytest


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    """Keeps the developer's own database, settings and `make` out of the examples."""
    for name in list(os.environ):
        if name.startswith(("FIVECC_", "NEO4J_", "MAKE")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")  # A quicker start.
