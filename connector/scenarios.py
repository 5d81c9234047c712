"""Reads a table of failure scenarios, and writes it back with the answers."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from .errors import InputError
from .files.layouts import find_column, matching_columns
from .files.locations import covers
from .files.sources import open_source
from .read_options import ReadOptions
from .results.csv_tables import write_csv
from .results.single_file import replacing

ANSWER = "connected"

_FAILED = re.compile(r"failed(_\d+)?", re.I)
_WRITERS = {".csv": write_csv, ".parquet": pq.write_table}
_LAYOUT = "Scenarios need the columns a and b, and failed_1 up to failed_4 or a list column failed."


@dataclass(frozen=True)
class Scenarios:
    table: pa.Table
    """Every column as it was read, but for the answers of an earlier run."""

    ends: list[str]
    """The two columns that name nodes."""

    failed: list[str]
    """The columns that name failed edges."""

    untyped: frozenset[str]
    """The columns that are text only because their file has no types."""


def read_scenarios(location: str) -> Scenarios:
    """Reads any file, folder or pattern that an edge table can come from."""
    parts = open_source(location, ReadOptions(source="a", target="b", header=True), "edges")
    columns = [name for name in parts[0].columns if name != ANSWER]
    failed = [name for name in columns if _FAILED.fullmatch(name)]
    if not (failed and all(matching_columns(columns, end) for end in "ab")):
        raise InputError(f"{_LAYOUT} {parts[0].name} has {', '.join(map(repr, columns))}.")
    for name in columns:
        # Left out, such a column would make a failure look harmless.
        if _resembles_failed(name) and name not in failed:
            raise InputError(f"{_LAYOUT} Rename the column {name!r} of {parts[0].name}.")
        if columns.count(name) > 1:
            raise InputError(f"{parts[0].name} has two columns named {name!r}. Rename one.")
    ends = [find_column(columns, end, "a scenario's node") for end in "ab"]
    for part in parts:
        if set(part.columns) - {ANSWER} != set(columns):
            raise InputError(f"{part.name} and {parts[0].name} differ in their columns.")
    try:
        tables = [pa.table(dict(part.read(columns))).select(columns) for part in parts]
        table = pa.concat_tables(tables, promote_options="permissive")
    except (pa.ArrowInvalid, pa.ArrowTypeError) as error:
        raise InputError(f"The scenario files differ in their types: {error}") from None
    return Scenarios(table, ends, failed, frozenset(parts[0].untyped))


def _resembles_failed(name: str) -> bool:
    """Also fail_2 and faild_2; but `failure`, without a number, may describe the scenario."""
    name = name.strip().lower()
    stem = name.rstrip("0123456789_ ")
    near = stem.startswith("fail") or bool(get_close_matches(stem, ["failed"], cutoff=0.8))
    return name.startswith("failed") or (near and stem != name)


def check_destination(location: str, *graph_tables: str | None) -> None:
    """Refuses, before the work is done, a file that cannot or must not take the answers."""
    if "://" in location or Path(location).suffix.lower() not in _WRITERS:
        raise InputError("--out must name a local file that ends in .csv or .parquet.")
    if Path(location).expanduser().is_dir():
        raise InputError(f"--out must name a file, and {location} is a folder.")
    if any(table and covers(table, Path(location).expanduser()) for table in graph_tables):
        raise InputError(f"{location} is among the graph's tables. Write the answers elsewhere.")


def write_answers(table: pa.Table, location: str) -> None:
    """Replaces the file in one step."""
    check_destination(location)
    path = Path(location).expanduser()
    try:
        with replacing(path, "the answers") as draft:
            _WRITERS[path.suffix.lower()](table, draft)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        raise InputError(f"Cannot write {path}: {error}. Write a .parquet file.") from None
