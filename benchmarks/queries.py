"""The time of a batch query against the size of the graph.

python -m benchmarks.queries [--edges 10000 100000] [--family street]
"""

import argparse
from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa

import fivecc
from benchmarks.clock import timed
from benchmarks.families import FAMILIES
from benchmarks.job import node_keys

QUERIES = 1_000_000

Batch = tuple[str, Callable[[], object]]


def connectivity_batches(family: str, edges: int) -> Iterator[Batch]:
    """Random pairs of nodes, named by each kind of key."""
    source, target, n = FAMILIES[family](edges)
    pairs = source[np.random.default_rng(1).integers(len(source), size=(2, QUERIES))]
    for kind in ("consecutive", "integer", "string"):
        keys = pa.array(np.arange(n)) if kind == "consecutive" else node_keys(n, kind)
        table = pa.table({"source": keys.take(source), "target": keys.take(target)})
        result = fivecc.decompose(table)
        a, b = map(keys.take, pairs)
        yield f"connectivity, {kind} keys", lambda r=result, a=a, b=b: r.connectivity(a, b)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[10**4, 10**5, 10**6, 10**7])
    parser.add_argument("--family", choices=FAMILIES, default="street")
    args = parser.parse_args()
    print(f"Batches of {QUERIES:,} on {args.family}; the first one also builds the indexes.")
    headings = ["first, s", "ns each", "CPU ns each", "million/s"]
    print(f"{'query':34}{'edges':>12}" + "".join(f"{heading:>13}" for heading in headings))
    for edges in args.edges:
        for name, batch in connectivity_batches(args.family, edges):
            first, *later = (timed(batch)[0] for _ in range(4))
            wall, cpu = np.min(later, axis=0) / QUERIES * 1e9
            figures = f"{first[0]:13.2f}{wall:13.0f}{cpu:13.0f}{1e3 / wall:13.1f}"
            print(f"{name:34}{edges:12,}{figures}", flush=True)


if __name__ == "__main__":
    main()
