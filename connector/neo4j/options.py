"""Which graph to read from a database, and under which names to write the result."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from .names import RUN_LABEL, WITNESS_TYPE, Key, quote

DEFAULT_JOB = "default"
LARGEST_CUT = 4


@dataclass(frozen=True)
class Selection:
    """The graph is the selected nodes, with the selected edges that join two of them."""

    labels: tuple[str, ...] = ()
    """Nodes with any of these. If empty: the ends of `query`, the labels of `keys`, or all."""

    types: tuple[str, ...] = ()
    """Relationships of any of these types; all if empty."""

    query: str | None = None
    """Cypher that returns the edges as `source`, `target` and `edge`, in place of `types`."""

    keys: tuple[Key, ...] = ()
    """If empty, a node's key is its internal id."""

    allow_changes: bool = False
    """Warn, rather than read again, if the graph changes during the read."""

    def __post_init__(self) -> None:
        key_labels = [key.label for key in self.keys]
        for name in *self.labels, *self.types, *key_labels, *(key.property for key in self.keys):
            quote(name)
        if self.query is not None and self.types:
            raise InputError("--query chooses the edges, so --type cannot. Name the type in it.")
        if len(set(key_labels)) < len(key_labels):
            raise InputError("Two keys name the same label. Give one --key for each label.")
        if RUN_LABEL in (*self.labels, *key_labels):
            raise InputError(f"{RUN_LABEL} marks fivecc's run records. Choose another label.")

    @classmethod
    def of(
        cls,
        labels: str | Iterable[str] = (),
        types: str | Iterable[str] = (),
        query: str | None = None,
        key: str | Iterable[str] = (),
        allow_changes: bool = False,
    ) -> "Selection":
        """From options as users give them: one name or several, and keys as `Label.property`."""
        keys = tuple(map(Key.parse, _several(key)))
        return cls(_several(labels), _several(types), query, keys, allow_changes)

    def as_options(self) -> dict[str, Any]:
        """The arguments of `of`, as a result's summary stores them."""
        return {
            "labels": list(self.labels),
            "types": list(self.types),
            "query": self.query,
            "key": list(map(str, self.keys)),
        }

    @property
    def may_repeat_edges(self) -> bool:
        """A query can return an edge several times, and so can a graph that changes."""
        return self.query is not None or self.allow_changes

    @property
    def node_labels(self) -> tuple[str, ...]:
        implied = () if self.query is not None else tuple(key.label for key in self.keys)
        return self.labels or implied


@dataclass(frozen=True)
class Output:
    """What a job keeps in the database."""

    job: str
    properties: dict[int, str]
    """The node property of each level."""

    witness_type: str
    cut_sizes: tuple[int, ...]

    @classmethod
    def named(
        cls,
        job: str = DEFAULT_JOB,
        k: int = 5,
        *,
        levels: Iterable[int] | None = None,
        cut_sizes: Iterable[int] | None = None,
        property_prefix: str | None = None,
        witness_type: str | None = None,
    ) -> "Output":
        """Fills in the defaults for a result of `k` levels. Default names differ between jobs."""
        if not job:
            raise InputError("The job's name is empty. Give --name a value, or leave it out.")
        if property_prefix is None:
            property_prefix = "edgeComponent" if job == DEFAULT_JOB else f"{job}EdgeComponent"
        if witness_type is None:
            witness_type = WITNESS_TYPE if job == DEFAULT_JOB else f"{job.upper()}_{WITNESS_TYPE}"
        quote(property_prefix)
        quote(witness_type)
        if cut_sizes is None:
            cut_sizes = [LARGEST_CUT] if k > LARGEST_CUT else []
        levels = _within("--levels", range(1, k + 1) if levels is None else levels, k, k)
        sizes = _within("--cut-sizes", cut_sizes, min(k - 1, LARGEST_CUT), k)
        return cls(job, {j: f"{property_prefix}{j}" for j in levels}, witness_type, sizes)


def _several(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))


def _within(flag: str, values: Iterable[int], highest: int, k: int) -> tuple[int, ...]:
    ordered = tuple(sorted(set(values)))
    for value in ordered:
        if not 1 <= value <= highest:
            allowed = f"1 to {highest}" if highest else "none"
            raise InputError(f"{flag} has {value}, but with --k {k} it takes {allowed}.")
    return ordered
