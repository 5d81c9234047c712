"""The result for a NetworkX graph whose nodes are tuples or other Python objects."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import pyarrow as pa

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
        return super().connectivity(self._graph.key_or_keys(a), self._graph.key_or_keys(b))

    def min_cut(self, a: Any, b: Any) -> "pd.DataFrame | None":
        rows = self.min_cut_table(a, b)
        return None if rows is None else self._with_objects(rows)

    def min_cut_table(self, a: Any, b: Any) -> pa.Table | None:
        return super().min_cut_table(self._graph.key(a), self._graph.key(b))

    def _node(self, row: int) -> Any:
        return self._graph.objects[row]

    def _with_objects(self, table: pa.Table) -> "pd.DataFrame":
        import pandas as pd

        frame: pd.DataFrame = table.to_pandas()
        for name in table.column_names:
            if name.partition("_")[0] in _NODE_COLUMNS:
                objects = self._graph.objects[self._index.positions(table[name])]
                frame[name] = pd.Series(objects, dtype=object)
        return frame
