import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.connectivity import bridge_components

FUNCTIONS = [nx.k_edge_components, nx.k_edge_subgraphs]


def partition(groups):
    groups = list(groups)
    assert all(type(group) is set for group in groups)
    return sorted(sorted(map(repr, group)) for group in groups)


def test_networkx_own_tests_pass_on_our_pipeline(tmp_path):
    module = "networkx.algorithms.connectivity.tests.test_edge_kcomponents"
    paths = [str(Path(__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "count_pipeline_runs", "--pyargs", module]
        + ["-p", "no:cacheprovider", "--confcutdir", str(Path(nx.__file__).parent)],
        cwd=tmp_path,
        env=os.environ
        | {
            "NETWORKX_TEST_BACKEND": "fivecc",
            # The tests check our answers with flows, which only NetworkX itself offers.
            "NETWORKX_FALLBACK_TO_NX": "True",
            "PYTHONPATH": os.pathsep.join(paths),
            "COUNTS_FILE": str(tmp_path / "counts.json"),
        },
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    outcome = run.stdout.splitlines()[-1]
    assert re.match(r"\d\d+ passed(, \d+ warnings?)? in", outcome), outcome

    counts = json.loads((tmp_path / "counts.json").read_text())
    assert all(counts[f.__name__] > 0 for f in [*FUNCTIONS, bridge_components]), counts
    assert counts["directed fallback"] > 0 and "undirected fallback" not in counts, counts


def test_importing_networkx_loads_nothing_of_weight():
    script = (
        "import sys, networkx;"
        "print(*sorted(m for m in sys.modules if m.startswith(('fivecc', 'numpy', 'pyarrow'))));"
        "print('fivecc' in networkx.k_edge_components.__doc__)"
    )
    run = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True)
    assert run.stdout.split() == [b"fivecc", b"fivecc.networkx_backend", b"True"], run.stderr


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("k", [1, 2, 3, 4, np.int64(5), 6, 7, 10**30])
def test_equals_networkx(function, k):
    for seed in range(0, 6, 2) if k < 5 else range(3, 6):
        graph = nx.gnm_random_graph(14, 12 + 10 * seed, seed=seed)
        names = [(v, "x") if v % 2 else str(v) for v in random.Random(seed).sample(range(14), 14)]
        graph = nx.relabel_nodes(graph, dict(enumerate(names)))
        expected = partition(function(graph, k, backend="networkx"))
        assert partition(function(graph, k, backend="fivecc")) == expected
        graph.add_edges_from((node, node) for node in names)
        assert partition(function(G=graph, k=k, backend="fivecc")) == expected


def test_bridge_components_come_in_the_order_of_networkx():
    graph = nx.relabel_nodes(nx.barbell_graph(4, 2), lambda v: -v)
    assert list(bridge_components(graph, backend="fivecc")) == list(bridge_components(graph))


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("graph", "k", "error"),
    [
        (nx.DiGraph([(0, 1)]), 2, NotImplementedError),
        (nx.Graph([(0, 1)]), 2.5, NotImplementedError),
        (nx.MultiGraph([(0, 1)]), 2, nx.NetworkXNotImplemented),
        (nx.Graph([(0, 1)]), 0, ValueError),
    ],
)
def test_refusals_come_at_once(function, graph, k, error):
    with pytest.raises(error):
        function(graph, k, backend="fivecc")


def test_with_priority_what_we_decline_goes_to_networkx():
    with nx.config.backend_priority(algos=["fivecc"]):
        assert list(nx.k_edge_components(nx.DiGraph([(0, 1)]), 1)) == [{1}, {0}]
        assert nx.k_edge_components(nx.path_graph(2), 3).__qualname__ == "_groups"


@pytest.mark.filterwarnings("error")
def test_a_changed_graph_is_read_again_without_a_warning():
    graph = nx.complete_graph(5)
    view = graph.subgraph(range(4))
    assert len(list(nx.k_edge_components(view, 3, backend="fivecc"))) == 1
    graph.remove_edge(0, 1)
    assert len(list(nx.k_edge_components(view, 3, backend="fivecc"))) == 3
