"""Reads the rows of a text table whose dialect is known."""

import io
import logging
from collections.abc import Iterator
from itertools import islice
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc

from ...buffers import binaries, to_numpy
from ...errors import InputError
from ..file import File
from .blocks import read_blocks
from .dialect import Dialect
from .encoding import as_bytes, decode_column, decode_name, utf8_stream
from .records import SPACE, Record, UnclosedQuote, records

log = logging.getLogger(__name__)

_BATCH_ROWS = 1 << 16


def read_rows(
    file: File, encoding: str | None, dialect: Dialect, offset: int, wanted: list[int]
) -> list[pa.ChunkedArray]:
    """The `wanted` columns of the rows that start `offset` bytes in, with null for empty."""
    with utf8_stream(file, encoding) as stream:
        stream.read(offset)
        columns = read_blocks(stream, dialect, wanted)
    if columns is None or _may_repeat_header(columns, dialect, wanted):
        with utf8_stream(file, encoding) as stream:
            stream.read(offset)
            columns = read_lines(stream, dialect, wanted, file.name)
    return [decode_column(column, file, encoding) for column in columns]


def read_lines(
    stream: IO[bytes], dialect: Dialect, wanted: list[int], name: str
) -> list[pa.ChunkedArray]:
    """Like `read_blocks`, but slower, and for any text: it reads it or says what is wrong."""
    rows = _rows(stream, dialect, name)
    chunks: list[list[pa.Array]] = [[] for _ in wanted]
    while batch := [row.fields for row in islice(rows, _BATCH_ROWS)]:
        for gathered, column in zip(chunks, wanted, strict=True):
            gathered.append(binaries([as_bytes(fields[column]) or None for fields in batch]))
    return [pa.chunked_array(gathered, pa.binary()) for gathered in chunks]


def _rows(stream: IO[bytes], dialect: Dialect, name: str) -> Iterator[Record]:
    lines = io.TextIOWrapper(stream, "utf-8", "surrogateescape", newline="")
    header = list(dialect.header or ())
    first_marked, repeats = 0, 0
    like_rows: list[int] = []

    def on_comment(number: int, line: str) -> None:
        fields = line.strip().split(None if dialect.delimiter == SPACE else dialect.delimiter)
        if 1 < len(fields) == dialect.width and all(fields[:2]) and not dialect.numbered:
            like_rows.append(number)

    try:
        for row in records(lines, dialect.delimiter, dialect.skip + 1, on_comment):
            fields = row.fields
            if row.marked:
                # Among numbered nodes, or with another shape, it is no row of hashtags.
                if len(fields) != dialect.width or dialect.numbered:
                    continue
                first_marked = first_marked or row.line
            elif fields == header:
                repeats += 1
                continue
            if len(fields) != dialect.width:
                _fit(row, dialect, name)
            yield row
    except UnclosedQuote as error:
        raise InputError(
            f"{name}: a quote on line {error.line} is not closed where its field ends. Close it, "
            'and double any quote inside a field ("").'
        ) from None
    if repeats:
        log.warning("%s: skipped %d more copies of the header.", name, repeats)
    if like_rows:
        log.warning(
            "%s: skipped %d comments that have the fields of a row, first on line %d. "
            "If a key starts with # or %%, put it in quotes.",
            name,
            len(like_rows),
            like_rows[0],
        )
    if first_marked:
        log.warning(
            "%s: line %d starts with # or %% but has the fields of a row, so it is read as one. "
            "To make it a comment, put a space after the mark.",
            name,
            first_marked,
        )


def _fit(row: Record, dialect: Dialect, name: str) -> None:
    """Pads or trims the row to the table's width, if that cannot shift a key."""
    fields, width = row.fields, dialect.width
    # Some writers leave out the empty fields at the end of a row, and some add one.
    short = 1 < len(fields) < width and dialect.delimiter != SPACE and dialect.header is not None
    if not short and (len(fields) < width or any(fields[width:])):
        shown = decode_name(dialect.delimiter.join(fields))[:80]
        raise InputError(
            f"{name}: line {row.line} has {len(fields)} fields where the table has {width}: "
            f"{shown!r}. Correct the line, quote any field that holds {dialect.delimiter!r}, or "
            "name another --delimiter."
        )
    fields.extend([""] * (width - len(fields)))


def _may_repeat_header(columns: list[pa.ChunkedArray], dialect: Dialect, wanted: list[int]) -> bool:
    if dialect.header is None:
        return False
    name = binaries([dialect.header[wanted[0]].encode()])[0]
    return bool(to_numpy(pc.equal(columns[0], name).drop_null()).any())
