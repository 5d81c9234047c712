"""A plugin for NetworkX's own tests: it records how each of our three functions was served."""

import json
import os
from collections import Counter
from pathlib import Path

import networkx as nx

from fivecc.algorithms import any_k
from fivecc.networkx_backend import interface

counts = Counter()
pipeline = any_k.decompose_arrays


def counted_pipeline(*args, **kwargs):
    counts["pipeline"] += 1
    return pipeline(*args, **kwargs)


def watch(name):
    ours = getattr(interface, name)
    dispatcher = nx.utils.backends._registered_algorithms[name].__wrapped__
    theirs = dispatcher.orig_func

    def backend(*args, **kwargs):
        before = counts["pipeline"]
        groups = ours(*args, **kwargs)
        counts[name] += counts["pipeline"] > before
        return groups

    def fallback(G, *args, **kwargs):
        counts["directed fallback" if G.is_directed() else "undirected fallback"] += 1
        return theirs(G, *args, **kwargs)

    setattr(interface, name, backend)
    dispatcher.orig_func = fallback


def pytest_sessionstart():
    any_k.decompose_arrays = counted_pipeline
    for name in ("k_edge_components", "k_edge_subgraphs", "bridge_components"):
        watch(name)


def pytest_sessionfinish():
    Path(os.environ["COUNTS_FILE"]).write_text(json.dumps(counts))
