"""NetworkX's functions with and without the backend, conversion included.

python -m benchmarks.networkx_backend [--edges 1000 1000000] [--family social] [--k 4]
"""

import argparse
from collections.abc import Callable, Iterable

import networkx as nx

from benchmarks.clock import timed
from benchmarks.families import FAMILIES

MOST_EDGES_FOR_NETWORKX = 5_000


def seconds(function: Callable[..., Iterable[object]], *arguments: object, backend: str) -> float:
    (_, spent), _ = timed(lambda: list(function(*arguments, backend=backend)))
    return spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[2_000, 1_000_000])
    parser.add_argument("--family", choices=FAMILIES, default="tube")
    parser.add_argument("--k", type=int, default=4)
    args = parser.parse_args()
    print(f"Processor seconds on {args.family}, k = {args.k}; fivecc's are the best of three.")
    print(f"{'function':20}{'edges':>12}{'fivecc':>10}{'networkx':>10}")
    for edges in args.edges:
        source, target, _ = FAMILIES[args.family](edges)
        graph = nx.Graph(zip(source.tolist(), target.tolist(), strict=True))
        for function in (nx.k_edge_components, nx.k_edge_subgraphs):
            ours = min(seconds(function, graph, args.k, backend="fivecc") for _ in range(3))
            row = f"{function.__name__:20}{graph.number_of_edges():12,}{ours:10.4f}"
            if edges <= MOST_EDGES_FOR_NETWORKX:
                row += f"{seconds(function, graph, args.k, backend='networkx'):10.2f}"
            print(row, flush=True)


if __name__ == "__main__":
    main()
