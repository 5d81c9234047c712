import os

import pytest

from support.neo4j_server import local_neo4j


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    """Keeps the developer's own database, settings and `make` out of the examples."""
    for name in list(os.environ):
        if name.startswith(("FIVECC_", "NEO4J_", "MAKE")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")  # A quicker start.


@pytest.fixture
def db(monkeypatch):
    with local_neo4j({}) as server:
        monkeypatch.setenv("NEO4J_URI", server.uri)
        monkeypatch.setenv("NEO4J_USERNAME", server.auth[0])
        monkeypatch.setenv("NEO4J_PASSWORD", server.auth[1])
        yield server
