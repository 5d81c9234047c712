"""What rests on flows: `verify`, and levels above 5.

python -m benchmarks.flows [--edges 1000000] [--sample 1000]
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

import fivecc
from benchmarks.clock import timed
from benchmarks.families import FAMILIES, Graph
from benchmarks.real_graphs import real_graphs


def ring_with_chords(edges: int) -> Graph:
    """A ring with short random chords, on which flows take quadratic time."""
    n, rng = edges // 2, np.random.default_rng(0)
    source = np.concatenate([np.arange(n), rng.integers(n, size=n)])
    target = (source + np.concatenate([np.ones(n, np.int64), rng.integers(1, 4, size=n)])) % n
    return source.astype(np.int32), target.astype(np.int32), n


def seconds(function: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    (_, spent), answer = timed(lambda: function(*arguments, **options))
    if getattr(answer, "faults", None):
        raise SystemExit(f"A result failed verification: {answer.faults}")
    return spent


def measure(name: str, graph: Graph, sample: int) -> None:
    table = pa.table({"source": graph[0], "target": graph[1]})
    result = fivecc.decompose(table)
    times = [
        seconds(fivecc.decompose, table),
        seconds(fivecc.verify, table, result),
        seconds(fivecc.verify, table, result, sample=sample),
        seconds(fivecc.decompose, table, k=8),
    ]
    print(f"{name:<18}{len(table):>12,}" + "".join(f"{t:>10.2f}" for t in times), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10**6, help="of each family")
    parser.add_argument("--sample", type=int, default=1000)
    args = parser.parse_args()
    print("Seconds of processor time, from a table in memory.")
    print(f"{'graph':<18}{'edges':>12}{'k = 5':>10}{'verify':>10}{'sampled':>10}{'k = 8':>10}")
    for name, graph in real_graphs().items():
        measure(name, graph, args.sample)
    for name, family in FAMILIES.items():
        measure(name, family(args.edges), args.sample)
    for edges in (args.edges // 40, args.edges // 10):
        measure("ring_with_chords", ring_with_chords(edges), args.sample)


if __name__ == "__main__":
    main()
