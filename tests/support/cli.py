"""Runs the command line in this process, which is far quicker than starting another."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest

from fivecc.jobs.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLE_EDGES = ROOT / "examples" / "edges.parquet"
EXAMPLE_NODES = ROOT / "examples" / "nodes.parquet"


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def cli(*args):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(arg) for arg in args])
    return Outcome(stop.value.code, out.getvalue(), err.getvalue())
