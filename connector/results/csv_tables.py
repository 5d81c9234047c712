"""CSV that a spreadsheet shows as text, and that loads back with the exact keys."""

import os
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as csv

from fivecc.connector.buffers import strings
from fivecc.connector.key_types import is_binary, is_text, plain

# A cell starts where the text does, or, where the list separator is a semicolon, after one. An
# apostrophe there disarms a formula. One that is there already is doubled, so this can be undone.
_CELL_START = "(^|;)"
_NEEDS_APOSTROPHE = _CELL_START + "(['\t\r\n]|\\s*[-=+@－＝＋＠])"


def write_csv(table: pa.Table, path: Path) -> None:
    columns = [_encode(plain(column)) for column in table.columns]
    names = _encode(strings(table.column_names)).to_pylist()
    with pa.OSFile(os.fsencode(path), "wb") as file:
        csv.write_csv(pa.table(columns, names=names), file)


def read_csv(file: pa.NativeFile, types: dict[str, str]) -> pa.Table:
    """`types` gives each column's Arrow type by name, as `str(type)` spells it."""
    kinds = {name: _parse_type(spelling) for name, spelling in types.items()}
    table = csv.read_csv(
        file,
        parse_options=csv.ParseOptions(newlines_in_values=True),
        convert_options=csv.ConvertOptions(
            column_types={name: pa.string() if is_binary(t) else t for name, t in kinds.items()},
            null_values=[],
        ),
    )
    return pa.table({name: _decode(table[name], kind) for name, kind in kinds.items()})


def _encode(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if is_text(column.type):
        return pc.replace_substring_regex(column, _NEEDS_APOSTROPHE, r"\1'\2")
    if is_binary(column.type):
        spell = str if column.type == pa.uuid() else bytes.hex
        return pa.array([None if v is None else spell(v) for v in column.to_pylist()], pa.string())
    return column


def _decode(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
    if is_text(kind):
        return pc.replace_substring_regex(column, _CELL_START + "'", r"\1")
    if is_binary(kind):
        values = [bytes.fromhex(text.replace("-", "")) for text in column.to_pylist()]
        return pa.array(values, kind)
    return column


def _parse_type(spelling: str) -> pa.DataType:
    if spelling == str(pa.uuid()):
        return pa.uuid()
    if width := re.fullmatch(r"fixed_size_binary\[(\d+)]", spelling):
        return pa.binary(int(width[1]))
    return pa.type_for_alias(spelling)
