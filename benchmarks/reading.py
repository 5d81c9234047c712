"""`read_graph` against PyArrow's own reading and dictionary encoding, which sorts no keys.

python -m benchmarks.reading [--edges 10000000] [--family social]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import csv

from benchmarks.clock import timed
from benchmarks.families import FAMILIES
from benchmarks.job import node_keys
from fivecc.connector.files import read_graph

FORMATS = {"Parquet": (pq.write_table, pq.read_table), "CSV": (csv.write_csv, csv.read_csv)}


def compare(path: Path, format: str, repeats: int) -> tuple[float, float]:
    def reference() -> None:
        table = FORMATS[format][1](path)
        pa.chunked_array(table["source"].chunks + table["target"].chunks).dictionary_encode()

    rounds = [(timed(reference)[0], timed(lambda: read_graph(path))[0]) for _ in range(repeats)]
    theirs, ours = np.min(rounds, axis=0)
    return theirs, ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--family", choices=FAMILIES, default="social")
    parser.add_argument("--repeats", type=int, default=2, help="the best counts")
    args = parser.parse_args()
    source, target, n = FAMILIES[args.family](args.edges)
    print(f"{f'{len(source):,} edges':20}{'PyArrow':>9}{'fivecc':>9}{'ratio':>9}")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "edges")
        for kind in ("dense", "integer", "string"):
            keys = pa.array(np.arange(n)) if kind == "dense" else node_keys(n, kind)
            table = pa.table({"source": keys.take(source), "target": keys.take(target)})
            for format, (write, _) in FORMATS.items():
                write(table, path)
                theirs, ours = compare(path, format, args.repeats)
                print(
                    f"{format:10}{kind:10}{theirs:9.2f}{ours:9.2f}{ours / theirs:9.2f}", flush=True
                )


if __name__ == "__main__":
    main()
