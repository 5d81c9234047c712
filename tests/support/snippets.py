"""Runs the code blocks of a page as a reader would: each in a new process, in one folder."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from fivecc.jobs.settings import load_settings
from support.pages import ROOT
from support.scale import require_spark

# The only commands of a block that are left out, and where they run instead. Like the commands
# in running text, they are still checked by tests/docs/test_mentions.py. So is the command of the
# Airflow example, which no test runs. tests/neo4j/test_docs.py runs that of the cron example.
RUN_ELSEWHERE = {
    "make lint": ".ci/run",
    "make test": ".ci/run",
    "pip install": "scripts/check-install",
    "make bench": "by hand, on a quiet machine",
    "python -m benchmarks.": "by hand, on a quiet machine",
}

_BIN = Path(sys.executable).parent
# The recipes use the environment that runs the tests, and take it as installed.
_MAKE = f'make() {{ command make --old-file=.venv/.installed BIN={shlex.quote(str(_BIN))} "$@"; }}'


def without_variables(command):
    """The command without the NAME=VALUE words in front of it."""
    return re.sub(r"^(\w+=\S* +)+", "", command.strip())


def shows(expected, printed):
    """Whether `expected` is the printed text. A line `...` stands for any number of lines."""
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else re.escape(line.rstrip()) + r"\n"
        for line in expected.splitlines()
    )
    lines = "".join(line.rstrip() + "\n" for line in printed.splitlines())
    return re.fullmatch(pattern, lines) is not None


class Reader:
    """Follows a page in `folder`. `database()` gives a Neo4j server, and sets NEO4J_* for it."""

    def __init__(self, folder, database):
        self._folder = folder
        self._database = database
        shutil.copy(ROOT / "Makefile", folder)
        for name in "config", "examples", "scripts":
            shutil.copytree(ROOT / name, folder / name)

    def follow(self, block):
        runners = {
            "sh": self._sh,
            "python": self._python,
            "toml": self._toml,
            "cypher": self._cypher,
        }
        assert block.language in runners, f"{block.where}: nothing runs a {block.language!r} block"
        runners[block.language](block)

    def _sh(self, block):
        elsewhere = tuple(RUN_ELSEWHERE)
        commands = [c for c in block.commands if not without_variables(c).startswith(elsewhere)]
        if commands:
            self._run(block, "sh", "-e", "-c", "\n".join([_MAKE, *commands]))

    def _python(self, block):
        self._run(block, sys.executable, "-c", block.code)

    def _toml(self, block):
        assert block.output is None, f"{block.where}: a job file has no output"
        job = self._folder / "job.toml"
        job.write_text(block.code)
        load_settings(job)

    def _cypher(self, block):
        """tests/neo4j/test_docs.py checks the rows."""
        assert block.output is None, f"{block.where}: the rows of a query are not compared"
        assert self._database().query(block.code), f"{block.where}: the query returns nothing"

    def _run(self, block, *command):
        if "neo4j" in command[-1].lower():
            self._database()
        environment = os.environ | {"PATH": f"{_BIN}{os.pathsep}{os.environ['PATH']}"}
        if "pyspark" in command[-1]:
            require_spark()
            environment["SPARK_LOCAL_IP"] = "127.0.0.1"
        run = subprocess.run(
            command,
            cwd=self._folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
        assert run.returncode == 0, f"{block.where} exits with {run.returncode}:\n{run.stderr}"
        if block.output is not None:
            assert shows(block.output, run.stdout), f"{block.where} prints:\n{run.stdout}"
