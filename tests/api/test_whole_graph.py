from itertools import islice

import igraph
import pyarrow as pa
import pytest

import fivecc
from support.brute_force import small_cuts
from support.multigraphs import any_multigraph, as_arrays, three_edge_connected


def table(edges):
    return pa.table(as_arrays(edges), names=["source", "target"])


@pytest.mark.parametrize(
    "seeds", [range(600), pytest.param(range(600, 20_000), marks=pytest.mark.long)]
)
def test_four_cuts_yields_each_cut_of_brute_force_once(seeds):
    for seed in seeds:
        n, edges = three_edge_connected(seed)
        assert sorted(fivecc.four_cuts(table(edges))) == sorted(small_cuts(n, edges)[1]), seed


def test_four_cuts_is_lazy_on_a_ring_with_five_billion():
    ring = [(v, (v + 1) % 100_000) for v in range(100_000) for _ in range(2)]
    cuts = list(islice(fivecc.four_cuts(table(ring)), 1000))
    assert len(set(cuts)) == 1000
    assert all(ring[a] == ring[b] != ring[c] == ring[d] for a, b, c, d in cuts)


def test_four_cuts_names_input_rows_past_loops_and_merged_rows():
    k4 = [(0, 0), (0, 1), (0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    cuts = fivecc.four_cuts(table(k4), parallel="merge")
    assert sorted(cuts) == [(1, 3, 6, 7), (1, 4, 5, 7), (3, 4, 5, 6)]


@pytest.mark.parametrize(
    "edges, cause",
    [
        ([(0, 1)] * 3 + [(2, 3)] * 3, "but no path joins 0 and 2"),
        ([(0, 1)] * 3 + [(1, 2)], "without edge 3, no path joins 0 and 2"),
        ([(0, 1)] * 3 + [(1, 2)] * 2, "without edges (3 and 4|4 and 3), no path joins 0 and 2"),
    ],
)
def test_four_cuts_shows_a_smaller_cut_at_once(edges, cause):
    with pytest.raises(fivecc.InputError, match=cause):
        fivecc.four_cuts(table(edges))


@pytest.mark.parametrize("edges", [[], [(7, 7)]])
def test_fewer_than_two_nodes_have_no_cut(edges):
    assert list(fivecc.four_cuts(table(edges))) == []
    assert fivecc.edge_connectivity(table(edges)) == (5, None)


def test_edge_connectivity_equals_igraph_and_its_cut_disconnects():
    values = set()
    for seed in range(300):
        n, edges = (any_multigraph if seed % 2 else three_edge_connected)(seed)
        graph = igraph.Graph(n, edges)
        value, cut = fivecc.edge_connectivity(table(edges), pa.table({"id": range(n)}))
        assert value == (min(graph.edge_connectivity(), 5) if n > 1 else 5), seed
        assert (cut is None) == (value == 5)
        if cut is not None:
            graph.delete_edges(cut["edge"].tolist())
            assert len(cut) == value and not graph.is_connected()
        values.add(value)
    assert values == set(range(6))


def test_edge_connectivity_takes_a_result():
    assert fivecc.edge_connectivity(fivecc.decompose(table([(0, 1)] * 4), k=3)) == (3, None)


def test_arguments_are_in_the_order_of_decompose():
    edges = {"p": [0] * 4 + [1] * 4, "q": [1] * 4 + [0] * 4, "r": range(8)}
    assert fivecc.edge_connectivity(edges, None, "p", "q", "pair").value == 4
    assert list(map(sorted, fivecc.four_cuts(edges, None, "p", "q", "pair"))) == [[0, 1, 2, 3]]


@pytest.mark.parametrize("option", [{"parallel": "merge"}, {"k": 2}, {"nodes": {"id": [7]}}])
def test_options_cannot_apply_to_a_result(option):
    with pytest.raises(fivecc.InputError, match="Pass it alone"):
        fivecc.edge_connectivity(fivecc.decompose(table([(0, 1), (0, 1)])), **option)
