from itertools import combinations

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fivecc
from support.cli import cli

# K8 on 0..7; vertex 8 hangs on six of them, 9 on five and 10 on four.
EDGES = [*combinations(range(8), 2), *((v, u) for v in (8, 9, 10) for u in range(14 - v))]
SOURCE, TARGET = map(list, zip(*EDGES, strict=True))
TABLE = pa.table({"source": SOURCE, "target": TARGET})


def test_labels_go_on_above_level_5():
    labels = fivecc.edge_components(SOURCE, TARGET, k=40)
    assert [len(set(row)) for row in labels.tolist()] == [1] * 4 + [2, 3, 4, 6, 7, 8] + [11] * 30


@pytest.mark.parametrize("n", [0, 3])
def test_a_graph_without_edges(n):
    assert fivecc.edge_components([], [], n, k=7).tolist() == [list(range(n))] * 7


def test_an_absurd_k_is_refused():
    with pytest.raises(fivecc.InputError, match="from 1 to 1000"):
        fivecc.edge_components(SOURCE, TARGET, k=10**9)


@pytest.mark.parametrize("format", ["parquet", "csv"])
def test_a_saved_result_answers_up_to_k(tmp_path, format):
    fivecc.decompose(TABLE, k=11).save(tmp_path, format, edge_connectivity=True)
    result = fivecc.load(tmp_path)
    assert list(result.nodes)[1:] == [f"component_{j}" for j in range(1, 12)]
    assert result.connectivity(0, [10, 9, 8, 7, 5, 4, 1, 0]).tolist() == [4, 5, 6, 7, 8, 9, 10, 11]
    assert result.edges["connectivity"].max() == 10
    assert len(result.min_cut(0, 10)) == 4
    assert result.min_cut(0, 9) is None
    assert result.summary["witnesses"] == {"1": 0, "2": 0, "3": 0, "4": 1}
    assert "[1, 1, 1, 1, 2, 3, 4, 6, 7, 8, 11]" in repr(result)


def test_the_command_line(tmp_path):
    edges, out = tmp_path / "edges.parquet", tmp_path / "out"
    pq.write_table(TABLE, edges)
    run = cli("run", edges, "--k", 7, "--out", out)
    assert ["7", "4", "8"] in [line.split() for line in run.out.splitlines()]
    assert "joined by 6 edge-disjoint paths" in cli("cut", out, 0, 8).out
    assert "joined by 7 or more" in cli("cut", out, 0, 1).out
    assert cli("verify", edges, out, "--json").json["levels"] == 7
