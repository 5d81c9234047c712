"""The NetworkX backend. Every `import networkx` runs this module, so it imports nothing."""


def get_info() -> dict[str, object]:
    """What NetworkX adds to the documentation of the functions that `interface` implements."""
    return {
        "backend_name": "fivecc",
        "project": "fivecc",
        "package": "fivecc",
        "short_summary": "Edge-connected components in linear time for k up to 5.",
        "functions": {
            name: {"additional_docs": "Undirected graphs only."}
            for name in ("bridge_components", "k_edge_components", "k_edge_subgraphs")
        },
    }
