"""Reads a table of failure scenarios, and writes it back with the answers."""

import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from .errors import InputError, StorageError
from .files.sources import open_source
from .read_options import ReadOptions
from .results.csv_tables import write_csv

ANSWER = "connected"

_FAILED = re.compile(r"failed(_\d+)?")
_WRITERS = {".csv": write_csv, ".parquet": pq.write_table}
_LAYOUT = "Scenarios need the columns a and b, and failed_1 up to failed_4 or a list column failed."


@dataclass(frozen=True)
class Scenarios:
    table: pa.Table
    """Every column as it was read, but for the answers of an earlier run."""

    failed: list[str]
    """The columns that name failed edges."""

    untyped: frozenset[str]
    """The columns that are text only because their file has no types."""


def read_scenarios(location: str) -> Scenarios:
    """Reads any file, folder or pattern that an edge table can come from."""
    parts = open_source(location, ReadOptions(source="a", target="b", header=True), "edges")
    columns = [name for name in parts[0].columns if name != ANSWER]
    failed = [name for name in columns if _FAILED.fullmatch(name)]
    if not ({"a", "b"} <= set(columns) and failed):
        raise InputError(f"{_LAYOUT} {parts[0].name} has {', '.join(map(repr, columns))}.")
    for name in columns:
        # Left out, such a column would make a failure look harmless.
        if name.strip().lower().startswith("failed") and name not in failed:
            raise InputError(f"{_LAYOUT} Rename the column {name!r} of {parts[0].name}.")
        if columns.count(name) > 1:
            raise InputError(f"{parts[0].name} has two columns named {name!r}. Rename one.")
    for part in parts:
        if set(part.columns) - {ANSWER} != set(columns):
            raise InputError(f"{part.name} and {parts[0].name} differ in their columns.")
    try:
        tables = [pa.table(dict(part.read(columns))).select(columns) for part in parts]
        table = pa.concat_tables(tables, promote_options="permissive")
    except (pa.ArrowInvalid, pa.ArrowTypeError) as error:
        raise InputError(f"The scenario files differ in their types: {error}") from None
    return Scenarios(table, failed, frozenset(parts[0].untyped))


def check_destination(location: str) -> None:
    """Raises now what `write_answers` would raise after the work is done."""
    if "://" in location or Path(location).suffix.lower() not in _WRITERS:
        raise InputError("--out must name a local file that ends in .csv or .parquet.")
    if Path(location).expanduser().is_dir():
        raise InputError(f"--out must name a file, and {location} is a folder.")


def write_answers(table: pa.Table, location: str) -> None:
    """Replaces the file in one step."""
    check_destination(location)
    path = Path(location).expanduser()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".fivecc-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            _WRITERS[path.suffix.lower()](table, draft)
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise StorageError(f"Cannot write {path}: {error}. Check space and permissions.") from error
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        raise InputError(f"Cannot write {path}: {error}. Write a .parquet file.") from None
