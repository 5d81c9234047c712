"""What `fivecc run` prints when it is done."""

from typing import Any

import numpy as np

from fivecc.connector.buffers import to_numpy
from fivecc.jobs.terminal import emit, table
from fivecc.result import Result


def largest_cuts(result: Result, count: int = 5) -> list[dict[str, Any]]:
    """The witnesses that cut off the most nodes; on a tie, those with fewer edges first."""
    found = []
    first = 0
    for size, witnesses in enumerate(result.summary["witnesses"].values(), 1):
        rows = result.cuts_table.slice(first, size * witnesses)
        first += rows.num_rows
        if not witnesses:
            continue
        cut_off = to_numpy(rows["nodes_cut_off"])[::size]
        # Ranks are distinct, so ties go to the earlier row whatever the partition does.
        rank = np.arange(witnesses) - cut_off * witnesses
        for witness in np.sort(np.partition(rank, min(count, witnesses) - 1)[:count]) % witnesses:
            found.append(witness_record(rows.slice(witness * size, size).to_pylist()))
    return sorted(found, key=lambda cut: -cut["nodes_cut_off"])[:count]


def witness_record(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """One witness's rows of the `cuts` table, with what they share stated once."""
    shared = {name: rows[0][name] for name in ("cut_size", "component", "nodes_cut_off")}
    edges = [{name: row[name] for name in ("edge", "inside", "outside")} for row in rows]
    return shared | {"edges": edges}


def print_summary(result: Result) -> None:
    summary = result.summary
    counts = f"{summary['nodes']:,} nodes, {summary['edges']:,} edges"
    if summary["edges_used"] != summary["edges"]:
        counts += f" ({summary['edges_used']:,} used)"

    levels = [
        (j, f"{count:,}", f"{summary['largest_component'][j]:,}")
        for j, count in summary["components"].items()
    ]
    parts = [table("Components", [">level", ">components", ">nodes in largest"], levels)]

    if cuts := [row for cut in largest_cuts(result) for row in _cut_rows(cut)]:
        columns = [">nodes cut off", ">cut size", ">edge", "inside", "outside"]
        parts.append(table("Cuts that cut off the most nodes", columns, cuts))

    seconds = summary["seconds"] | {"total": sum(summary["seconds"].values())}
    stages = [(stage, f"{spent:.3f}") for stage, spent in seconds.items()]
    emit(counts, *parts, table("Time", ["stage", ">seconds"], stages))


def _cut_rows(cut: dict[str, Any]) -> list[tuple[object, ...]]:
    lead = f"{cut['nodes_cut_off']:,}", cut["cut_size"]
    return [(*(("", "") if i else lead), *edge.values()) for i, edge in enumerate(cut["edges"])]
