"""The four statements that change results. Each takes its rows as lists of equal length."""

from dataclasses import dataclass

import pyarrow as pa

from .difference import Difference
from .names import WITNESS_PROPERTIES, Key, handle_of, is_witness, key_of, quote
from .target import Target


@dataclass(frozen=True)
class Statement:
    action: str
    """What it does to each row, for logs and errors."""

    clauses: str
    """Cypher for row `i` of the lists."""

    lists: pa.Table

    @property
    def query(self) -> str:
        """Returns how many rows it matched."""
        last = f"size(${self.lists.column_names[0]}) - 1"
        return f"UNWIND range(0, {last}) AS i {self.clauses} RETURN count(*)"


def statements(target: Target, difference: Difference) -> list[Statement]:
    """In the order to run them; none has no rows."""
    planned = [
        _set_properties(target, difference),
        _clear_properties(target, difference),
        _delete_witnesses(difference),
        _create_witnesses(target, difference),
    ]
    return [statement for statement in planned if statement and len(statement.lists)]


def _find(variable: str, keys: tuple[Key, ...]) -> str:
    same_key = f" AND {key_of(variable, keys)} = ${variable}Key[i]" if keys else ""
    return f"MATCH ({variable}) WHERE {handle_of(variable, keys)} = ${variable}[i]{same_key}"


def _node_lists(variable: str, target: Target, positions: pa.Array) -> dict[str, pa.Array]:
    lists = {variable: target.handles.take(positions)}
    if target.identified_by:
        lists[f"{variable}Key"] = target.keys.take(positions)
    return lists


def _set_properties(target: Target, difference: Difference) -> Statement:
    rows = pa.array(difference.nodes_to_set)
    lists, assignments = _node_lists("n", target, rows), []
    for j, name in enumerate(difference.properties):
        if name in target.properties:
            lists[f"p{j}"] = target.properties[name].take(rows)
        assignments.append(f"n.{quote(name)} = {f'$p{j}[i]' if f'p{j}' in lists else 'null'}")
    clauses = f"{_find('n', target.identified_by)} SET {', '.join(assignments)}"
    return Statement("nodes to update", clauses, pa.table(lists))


def _clear_properties(target: Target, difference: Difference) -> Statement:
    properties = ", ".join(f"n.{quote(name)}" for name in difference.properties)
    clauses = f"MATCH (n) WHERE {handle_of('n', target.identified_by)} = $n[i] REMOVE {properties}"
    return Statement("nodes to clear", clauses, pa.table({"n": difference.nodes_to_clear}))


def _delete_witnesses(difference: Difference) -> Statement:
    # The id may have passed to one of the user's relationships since it was read.
    clauses = f"MATCH ()-[r]->() WHERE id(r) = $r[i] AND {is_witness('r')} DELETE r"
    rows = pa.table({"r": difference.witnesses_to_delete})
    return Statement("witness relationships to delete", clauses, rows)


def _create_witnesses(target: Target, difference: Difference) -> Statement | None:
    if target.witness_type is None:
        return None
    rows = pa.array(difference.witnesses_to_create, pa.int64())
    inside, outside, *values = (column.take(rows) for column in target.witnesses)
    lists = _node_lists("a", target, inside) | _node_lists("b", target, outside)
    lists |= zip(WITNESS_PROPERTIES, values, strict=True)
    properties = ", ".join(f"{name}: ${name}[i]" for name in WITNESS_PROPERTIES)
    keys = target.identified_by
    clauses = (
        f"{_find('a', keys)} {_find('b', keys)} "
        f"CREATE (a)-[:{quote(target.witness_type)} {{{properties}}}]->(b)"
    )
    return Statement("witness relationships to create", clauses, pa.table(lists))
