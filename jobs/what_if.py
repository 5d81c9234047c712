"""Answers a table of failure scenarios."""

from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc

from fivecc.connector.buffers import to_arrow
from fivecc.connector.errors import InputError
from fivecc.connector.graph import Graph
from fivecc.connector.key_types import is_text
from fivecc.connector.scenarios import ANSWER, Scenarios
from fivecc.failures import FailureOracle
from fivecc.key_index import key_from_text


def answer(graph: Graph, scenarios: Scenarios) -> pa.Table:
    """The scenarios' table with a column that says whether `a` and `b` stay connected."""
    table = scenarios.table
    edge_type = pa.int64() if graph.edge_ids is None else graph.edge_ids.type
    kinds = dict.fromkeys(scenarios.failed, edge_type)
    kinds |= dict.fromkeys(scenarios.ends, graph.keys.type)
    for name in sorted(scenarios.untyped & kinds.keys()):
        noun = "node" if name in scenarios.ends else "edge"
        column = _parsed(table[name], kinds[name], name, noun)
        table = table.set_column(table.column_names.index(name), name, column)

    failed = table.select(scenarios.failed)
    if failed.num_columns == 1 and pa.types.is_nested(failed[0].type):
        failed = failed[0]
    a, b = table.select(scenarios.ends).columns
    connected = FailureOracle._from_graph(graph).connected(a, b, failed)
    return table.append_column(ANSWER, to_arrow(connected))


def _parsed(
    text: pa.ChunkedArray, kind: pa.DataType, name: str, noun: str
) -> pa.Array | pa.ChunkedArray:
    """A text file's column in the type of the graph's keys. An empty cell is null."""
    text = pc.if_else(pc.equal(text, ""), None, text)
    if is_text(kind):
        return text
    if pa.types.is_integer(kind):
        # pandas writes the integers of a column with gaps as 7.0, and rounds the long ones.
        text = pc.replace_substring_regex(text, r"^\s*(-?\d{1,15})(\.0+)?\s*$", r"\1")
        with suppress(pa.ArrowInvalid):
            return text.cast(kind)
    keys = []
    for row, cell in enumerate(text.to_pylist()):
        try:
            key = None if cell is None else key_from_text(cell, kind)
            keys.append(pa.scalar(getattr(key, "bytes", key), kind))
        except (InputError, pa.ArrowException, OverflowError):
            raise InputError(
                f"Scenario {row} (counting from 0) has {cell!r} in its column {name}. Each cell "
                f"names one {noun}, and this graph's {noun}s have names of type {kind}."
            ) from None
    return pa.array(keys, kind)
