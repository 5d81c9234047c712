"""The result for a NetworkX graph whose nodes are tuples or other Python objects."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from fivecc.connector.errors import InputError
from fivecc.connector.graph_objects import ObjectGraph
from fivecc.result import Result

if TYPE_CHECKING:
    import pandas as pd

_NODE_COLUMNS = ("node", "component", "inside", "outside", "source", "target")


class ObjectResult(Result):
    """Queries take the graph's own nodes, and frames hold them. Arrow tables hold their text."""

    _graph: ObjectGraph

    @cached_property
    def nodes(self) -> "pd.DataFrame":
        return self._with_objects(self.nodes_table)

    @cached_property
    def cuts(self) -> "pd.DataFrame":
        return self._with_objects(self.cuts_table)

    @cached_property
    def edges(self) -> "pd.DataFrame":
        return self._with_objects(self.edges_table)

    def connectivity(self, a: Any, b: Any) -> Any:
        return super().connectivity(self._key_or_keys(a), self._key_or_keys(b))

    def min_cut(self, a: Any, b: Any) -> "pd.DataFrame | None":
        rows = self.min_cut_table(a, b)
        return None if rows is None else self._with_objects(rows)

    def min_cut_table(self, a: Any, b: Any) -> pa.Table | None:
        return super().min_cut_table(self._key(a), self._key(b))

    @cached_property
    def _keys(self) -> dict[Hashable, str]:
        return dict(zip(self._graph.objects, self._graph.keys.to_pylist(), strict=True))

    def _key(self, node: Any) -> str:
        try:
            return self._keys[node]
        except (KeyError, TypeError):
            raise InputError(f"The node {node!r} is not in the graph.") from None

    def _key_or_keys(self, nodes: Any) -> str | list[str]:
        # A tuple could be a node. A list, an array or a Series cannot, as it has no hash.
        if isinstance(nodes, Iterable) and not isinstance(nodes, Hashable):
            return [self._key(node) for node in nodes]
        return self._key(nodes)

    def _with_objects(self, table: pa.Table) -> "pd.DataFrame":
        import pandas as pd

        frame: pd.DataFrame = table.to_pandas()
        for name in table.column_names:
            if name.partition("_")[0] in _NODE_COLUMNS:
                objects = self._graph.objects[self._index.positions(table[name])]
                frame[name] = pd.Series(objects, dtype=object)
        return frame
