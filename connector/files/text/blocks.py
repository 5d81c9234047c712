"""Reads regular text with Arrow's parser, and gives up wherever it could differ from `records`."""

import codecs
from collections.abc import Iterator
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...buffers import arrow_owned, to_numpy
from .dialect import Dialect
from .records import PADDING, SPACE

_BLOCK_BYTES = 16 << 20
_LINES_IN_A_FIELD = 10_000


def read_blocks(
    stream: IO[bytes], dialect: Dialect, wanted: list[int]
) -> list[pa.ChunkedArray] | None:
    """The `wanted` columns as bytes, with null for empty; None if the text is irregular."""
    chunks: list[list[pa.Array]] = [[] for _ in wanted]
    for block in _blocks(stream):
        columns = _parse(block, dialect, wanted)
        if columns is None:
            return None
        for gathered, column in zip(chunks, columns, strict=True):
            gathered.extend(column.chunks)
    return [pa.chunked_array(gathered, pa.binary()) for gathered in chunks]


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    while block := stream.read(_BLOCK_BYTES):
        lines = [block, stream.readline()]
        quotes = sum(line.count(b'"') for line in lines if b'"' in line)
        while quotes % 2 and lines[-1] and len(lines) < _LINES_IN_A_FIELD:
            lines.append(stream.readline())
            quotes += lines[-1].count(b'"')
        yield b"".join(lines)


def _parse(block: bytes, dialect: Dialect, wanted: list[int]) -> list[pa.ChunkedArray] | None:
    delimiter, width = dialect.delimiter, dialect.width
    quoted = b'"' in block
    if _has_oddities(block, delimiter) or (quoted and not _quotes_are_regular(block, delimiter)):
        return None
    if delimiter == SPACE:
        block = block.replace(b"\t", b" ").replace(b" \n", b"\n").replace(b" \r", b"\r")
    # Between blanks no field is empty, so an empty one anywhere shifts the others.
    names = [str(column) for column in (range(width) if delimiter == SPACE else wanted)]
    try:
        table = csv.read_csv(
            pa.BufferReader(arrow_owned(block)),
            csv.ReadOptions(column_names=[str(column) for column in range(width)]),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=quoted),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.binary()),
                include_columns=names,
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = [table[str(column)] for column in wanted]
    if delimiter == SPACE:
        return None if any(column.null_count for column in table.columns) else columns
    if any(pad.encode() in block for pad in PADDING if pad != delimiter):
        trimmed = [_trim(column) for column in columns]
        emptied = any(pc.min(pc.binary_length(column)).as_py() == 0 for column in trimmed)
        if emptied or (quoted and trimmed != columns):
            return None
        columns = trimmed
    return None if _may_have_blank_row(columns) else columns


def _has_oddities(block: bytes, delimiter: str) -> bool:
    """Whether there may be a comment, a list of attributes, or a mark left by joining files."""
    if b"\x1a" in block or (codecs.BOM_UTF8[:1] in block and codecs.BOM_UTF8 in block):
        return True
    if delimiter == SPACE:
        return any(mark in block for mark in (b"#", b"%", b"{", b'"'))
    if b"#" not in block and b"%" not in block:
        return False
    squeezed = b"\n" + block.translate(None, PADDING.encode())
    return any(start in squeezed for start in (b"\n#", b"\r#", b"\n%", b"\r%"))


def _quotes_are_regular(block: bytes, delimiter: str) -> bool:
    """Whether every quote opens a field, closes one, or is doubled.

    Arrow does not check, and after a stray quote would take many rows for one field.
    """
    data = np.frombuffer(b"\n" + block + b"\n", np.uint8)
    quotes = np.flatnonzero(data == ord('"'))
    is_border = np.zeros(256, np.bool_)
    is_border[list(b'"\r\n' + delimiter.encode())] = True
    before, after = data[quotes[::2] - 1], data[quotes[1::2] + 1]
    return len(before) == len(after) and bool(is_border[before].all() and is_border[after].all())


def _trim(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Trims without decoding, since the bytes may be in a legacy code page."""
    text = pa.chunked_array([chunk.view(pa.string()) for chunk in column.chunks], pa.string())
    return pc.ascii_trim(text, PADDING).cast(pa.binary())


def _may_have_blank_row(columns: list[pa.ChunkedArray]) -> bool:
    if not all(column.null_count for column in columns):
        return False
    return bool(np.all([to_numpy(column.is_null()) for column in columns], axis=0).any())
