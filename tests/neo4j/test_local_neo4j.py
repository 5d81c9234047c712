"""scripts/local-neo4j. Every other test here shows that its server works."""

import os
import socket
import subprocess
import sys

import pytest

from support.neo4j_server import SCRIPT, UNAVAILABLE


def test_the_server_is_private(server):
    settings = dict(server.query("SHOW SETTINGS YIELD name, value"))
    assert settings["server.bolt.listen_address"] == f"127.0.0.1:{server.port}"
    for name in "server.http.enabled", "dbms.usage_report.enabled", "client.allow_telemetry":
        assert settings[name] == "false"
    for name in "dbms.fleet_manager.enabled", "server.fleet_discovery.enabled":
        assert settings.get(name, "false") == "false"


@pytest.mark.usefixtures("server")  # Skips where there is no Java.
def test_it_passes_on_the_status_and_leaves_nothing(tmp_path):
    command = "import os; print(os.environ['NEO4J_URI'].rpartition(':')[2]); raise SystemExit(7)"
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    run = subprocess.run(
        [*SCRIPT, sys.executable, "-c", command], env=environment, stdout=subprocess.PIPE
    )
    assert run.returncode == 7 and not list(tmp_path.iterdir())
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", int(run.stdout)))


def test_without_maven_it_says_what_is_missing(tmp_path):
    environment = {"PATH": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    command = [*SCRIPT, sys.executable, "-V"]
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == UNAVAILABLE and "Install it" in run.stderr
