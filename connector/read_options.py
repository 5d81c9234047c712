"""How to read a table as a graph. Imports nothing slow, so the command line can load it."""

from dataclasses import dataclass
from typing import Literal, get_args

from .errors import InputError

Parallel = Literal["keep", "merge", "pair"]


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left at None is detected."""

    source: str | None = None
    """The column of each edge's first end. Without a header, columns are named 1, 2, ..."""

    target: str | None = None
    """The column of each edge's other end."""

    node_column: str | None = None
    """The node table's key column."""

    edge_id: str | None = None
    """A column that names the edges of witnesses, in place of their 0-based rows."""

    types: tuple[str, ...] = ()
    """The relationship types to read; all if empty."""

    type_column: str | None = None
    """The column that `types` looks at."""

    parallel: Parallel = "keep"
    """keep: every row is an edge. merge: one for each pair of nodes. pair: a→b with b→a is one."""

    drop_bad_edges: bool = False
    """Drop, rather than refuse, edges with an end that is missing or not in the node table."""

    delimiter: str | None = None
    """What separates the fields of a text file: one character, "tab" or "space"."""

    encoding: str | None = None
    """A text file's encoding, by its Python name."""

    header: bool | None = None
    """Whether a text file's first row names its columns."""

    def __post_init__(self) -> None:
        if self.parallel not in get_args(Parallel):
            raise InputError(f"parallel must be keep, merge or pair, not {self.parallel!r}.")
        if (self.source is None) != (self.target is None):
            raise InputError("Name both end columns (--source and --target), or neither.")
        if self.source is not None and self.source == self.target:
            raise InputError(f"--source and --target both name {self.source!r}. Name two columns.")
        if isinstance(self.types, str):
            object.__setattr__(self, "types", (self.types,))
