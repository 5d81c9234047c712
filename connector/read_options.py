"""How to read a table as a graph. Imports nothing slow, so the command line can load it."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, get_args

from .errors import InputError

Parallel = Literal["keep", "merge", "pair"]

_TEXT_OPTIONS = "source", "target", "node_column", "edge_id", "type_column", "delimiter", "encoding"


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
        # The options are stored as JSON, and pandas may label columns and types with integers.
        for name in _TEXT_OPTIONS:
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _text(value, name))
        object.__setattr__(self, "types", tuple(_text(t, "types") for t in _several(self.types)))
        # To pandas, header=0 means that there is one.
        if not isinstance(self.header, bool | None):
            raise InputError(f"header must be True, False or None, not {self.header!r}.")
        if not isinstance(self.drop_bad_edges, bool):
            raise InputError(f"drop_bad_edges must be True or False, not {self.drop_bad_edges!r}.")
        if self.parallel not in get_args(Parallel):
            raise InputError(f"parallel must be keep, merge or pair, not {self.parallel!r}.")
        if (self.source is None) != (self.target is None):
            raise InputError("Name both end columns (--source and --target), or neither.")
        if self.source is not None and self.source == self.target:
            raise InputError(f"--source and --target both name {self.source!r}. Name two columns.")


def _text(value: object, option: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise InputError(f"{option} takes a name as text, not a {type(value).__name__}.")
    return str(value)


def _several(values: Any) -> Iterable[object]:
    if values is None:
        return ()
    return values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
