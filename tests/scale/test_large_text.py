"""Text columns beyond the 2 GiB that Arrow's 32-bit offsets reach, and keys too long to print."""

import gc
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

import fivecc
from support.cli import cli

ROWS, WIDTH = 2_200_000, 1000


@pytest.fixture(autouse=True)
def memory_of_the_last_test_is_free():
    gc.collect()
    pa.default_memory_pool().release_unused()


def texts(numbers):
    """Of type `string`, in chunks that each fit it."""
    pieces = np.array_split(numbers, 1 + len(numbers) // 100_000)
    return pa.chunked_array(
        pc.ascii_rpad(pa.array(p).cast(pa.string()), WIDTH, "x") for p in pieces
    )


def text(number):
    return str(number).ljust(WIDTH, "x")


@pytest.mark.long
def test_edge_ids(tmp_path):
    """A ring, so that every id is in a witness and in an outage."""
    ring = np.arange(ROWS)
    edges = pa.table({"source": ring, "target": np.roll(ring, -1), "id": texts(ring)})
    found = fivecc.outages(edges, supply=[0], edge_id="id")
    assert sorted(found.worst(1)["edges"][0]) == [text(0), text(ROWS - 1)]
    assert len(found.lost(edges=[text(3), text(7)])) == 4 and len(found.edges_table) == ROWS
    del found
    fivecc.decompose(edges, edge_id="id").save(tmp_path)
    result = fivecc.load(tmp_path)
    assert sorted(result.min_cut_table(5, 0)["edge"].to_pylist()) in (
        [text(4), text(5)],
        [text(0), text(ROWS - 1)],
    )
    assert fivecc.verify(edges, result, sample=10)


@pytest.mark.long
def test_a_bad_edge_is_dropped():
    source = texts(np.arange(ROWS) % 1000)
    target = pa.chunked_array([pa.nulls(1, pa.string()), *source[:-1].chunks])
    result = fivecc.decompose(pa.table({"source": source, "target": target}), drop_bad_edges=True)
    assert (result.summary["edges"], result.summary["edges_dropped"]) == (ROWS - 1, 1)
    assert result.connectivity(text(0), text(500)) == 5


@pytest.mark.long
def test_dictionary_columns():
    keys, rows = texts(np.arange(1000)).chunk(0), np.arange(ROWS)
    ends = [pa.DictionaryArray.from_arrays(end % 1000, keys) for end in (rows, rows + 1)]
    assert fivecc.decompose(pa.table(ends, ["source", "target"])).summary["components"]["5"] == 1


def job_on_distinct_keys(folder, engine):
    """Separate pairs, and one path of three edges. A process of its own frees all that it took."""
    source, target = np.arange(ROWS).reshape(-1, 2).T
    ends = {"source": np.append(source, 1), "target": np.append(target, 2)}
    pq.write_table(pa.table({name: texts(end) for name, end in ends.items()}), folder / "e.parquet")
    pa.default_memory_pool().release_unused()
    flags = f"--out out --engine {engine} --memory 20GB -k 2 --outages --top 3 --report".split()
    subprocess.run(
        [sys.executable, "-m", "fivecc", "run", "e.parquet", *flags], cwd=folder, check=True
    )
    result = fivecc.load(folder / "out")
    assert (result.summary["engine"], result.summary["nodes"]) == (engine, ROWS)
    assert (result.summary["outages"]["1"], result.outages["lost"][0]) == (ROWS // 2 + 1, 2)
    return result


@pytest.mark.long
def test_distinct_keys(tmp_path):
    result = job_on_distinct_keys(tmp_path, "memory")
    assert sorted(result.tables["node_outages"]["node"].to_pylist()) == [text(1), text(2)]
    closed = fivecc.decompose({"source": [text(0), text(3)], "target": [text(3), text(0)]}, k=2)
    (change,) = fivecc.compare(closed, result).changes_table.to_pylist()
    assert (change["node"], change["before"], change["after"]) == (text(3), 2, 1)
    assert fivecc.compare(result, result).summary["nodes_compared"] == ROWS


@pytest.mark.long
def test_distinct_keys_streamed(tmp_path):
    result = job_on_distinct_keys(tmp_path, "stream")
    assert result.min_cut_table(text(0), text(1))["edge"].to_pylist() == [0]


@pytest.mark.long
@pytest.mark.parametrize(
    ("suffix", "head", "row", "tail"),
    [
        ("csv", "source,target\n", "{},{}\n", ""),
        ("sif", "", "{} pp {}\n", ""),
        ("graphml", "<graphml><graph>", '<edge source="{}" target="{}"/>', "</graph></graphml>"),
    ],
    ids=["csv", "sif", "graphml"],
)
def test_distinct_keys_in_a_text_file(tmp_path, suffix, head, row, tail):
    with (path := tmp_path / f"edges.{suffix}").open("w") as file:
        file.write(head)
        file.writelines(row.format(text(v), text(v + 1)) for v in range(0, ROWS, 2))
        file.write(tail)
    result = fivecc.decompose(path, k=1)
    assert result.summary["components"] == {"1": ROWS // 2}
    assert [result.connectivity(text(ROWS - 2), text(ROWS - v)) for v in (1, 3)] == [1, 0]


def test_a_huge_key_is_shortened_wherever_it_is_printed(tmp_path):
    key, edges, out = "k" * 10**6, tmp_path / "edges.parquet", tmp_path / "out"
    pq.write_table(pa.table({"source": [key, key, key], "target": ["a", "b", "c"]}), edges)
    pq.write_table(pa.table({"node": list("abc")}), tmp_path / "nodes.parquet")
    done = [
        cli("run", edges, "--out", out, "--outages"),
        cli("cut", out, key, "c"),
        cli("cut", out, key + "?", "c"),
        cli("run", edges, "--nodes", tmp_path / "nodes.parquet"),
    ]
    assert [outcome.code for outcome in done] == [0, 0, 2, 2]
    for outcome in done:
        assert (
            "characters)" in outcome.out + outcome.err and len(outcome.out + outcome.err) < 20_000
        )
    assert fivecc.load(out).nodes["node"].iloc[-1] == key
