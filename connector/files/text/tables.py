"""Opens a text file as a table."""

import io
import logging
import re
from dataclasses import replace

import pyarrow as pa

from ...errors import InputError
from ...graph import check_size
from ...read_options import ReadOptions
from ..file import File
from ..layouts import EdgeColumns, KeyColumn, names_ends, names_nodes
from ..part import Part
from .dialect import Dialect, Role, is_numeric, sample_rows, sniff
from .encoding import as_bytes, as_text, utf8_stream
from .records import SPACE, Record
from .rows import read_rows

log = logging.getLogger(__name__)

_SAMPLE_BYTES = 1 << 18
_SAMPLE_ROWS = 2000
_OTHER_FORMATS = {
    r"(?s).{257}ustar": "a tar archive",
    r"([^\x00]{0,1000}\x00){3}": "binary data",
    r'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])': "JSON",
    r"\s*<(\?xml|graphml|gexf|html|!doctype)": "XML or HTML",
    r"(?m)(.*\n){0,3}\s*graph\s*\[": "GML",
    r"\s*(strict )?(di)?graph\b[^\n,;\t]*\s*\{": "Graphviz",
    r"(%.*\n)*\*(vertices|network)\b": "Pajek",
    r"(c\b.*\n)*p +[a-z]+ +\d+ +\d+": "DIMACS",
    r"version https://git-lfs": "a Git LFS pointer",
}


def open_text(file: File, options: ReadOptions, role: Role, header: Dialect | None = None) -> Part:
    """`header` comes from `read_header`, if another file holds this one's."""
    lines = _first_lines(file, options)
    start = "".join(lines[:100])[:10_000]
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.I):
            raise InputError(
                f"{file.name} is {kind}, not a table. Give the edges as Parquet, Arrow, CSV or "
                "Matrix Market."
            )
    if re.match(r"%+MatrixMarket", start, re.I):
        return _open_matrix(file, options, lines)
    try:
        dialect = (header and _under(header, lines)) or sniff(lines, options, role)
        rows = [
            row
            for row in sample_rows(lines[dialect.skip :], dialect.delimiter, _SAMPLE_ROWS)
            if not row.marked
        ]
        layout = _by_position(dialect, rows, start, options) if role == "edges" else None
    except InputError as error:
        raise InputError(f"Cannot read {file.name}. {error}") from None
    for line in dialect.titles:
        log.warning("%s: skipped line %d as a title: %r", file.name, line, lines[line - 1].strip())
    part = _part(file, options, replace(dialect, numbered=is_numeric(rows, 0)), lines)
    return replace(part, layout=layout)


def read_header(file: File, options: ReadOptions) -> Dialect | None:
    """The file's dialect, if it holds a header and nothing else."""
    lines = [line for line in _first_lines(file, options) if line.strip()]
    if len(lines) != 1:
        return None
    # A file that is called a header is one. Any other must prove it by its names.
    header = "header" in file.basename.lower() or None
    try:
        dialect = sniff(lines, replace(options, header=header), "edges")
    except InputError:
        return None
    return dialect if dialect.header else None


def _first_lines(file: File, options: ReadOptions) -> list[str]:
    with utf8_stream(file, options.encoding) as stream:
        sample = stream.read(_SAMPLE_BYTES)
    lines = io.StringIO(as_text(sample), newline="").readlines()
    return lines[:-1] if len(sample) == _SAMPLE_BYTES and len(lines) > 1 else lines


def _under(header: Dialect, lines: list[str]) -> Dialect | None:
    """The dialect of rows whose header is in another file; None if they have their own."""
    for first in sample_rows(lines, header.delimiter, 1):
        names = first.fields
        if names == header.header:
            return replace(header, skip=first.line)
        if names_ends(names, clearly=True) or names_nodes(names, clearly=True):
            return None
    return replace(header, skip=0)


def _part(file: File, options: ReadOptions, dialect: Dialect, lines: list[str]) -> Part:
    columns = list(dialect.header or map(str, range(1, dialect.width + 1)))
    offset = len(as_bytes("".join(lines[: dialect.skip])))

    def read(wanted: list[str]) -> dict[str, pa.ChunkedArray]:
        positions = [columns.index(name) for name in wanted]
        found = read_rows(file, options.encoding, dialect, offset, positions)
        return dict(zip(wanted, found, strict=True))

    return Part(file.name, columns, read, untyped=columns, has_header=dialect.header is not None)


def _by_position(
    dialect: Dialect, rows: list[Record], start: str, options: ReadOptions
) -> EdgeColumns | None:
    """Without a header the ends come first, unless the third column looks like an end."""
    if dialect.header is not None:
        return None
    if dialect.width < 2:
        raise InputError("It has one column, and edges need two. Name its --delimiter.")
    if re.match(r"%\s*bip\b", start):
        return EdgeColumns("KONECT bipartite", KeyColumn("1", "left"), KeyColumn("2", "right"))
    full = [row.fields for row in rows if len(row.fields) > 2]
    if options.source is None and full:
        first, second, third = ([fields[column] for fields in full] for column in range(3))
        shared = set(third) & {*first, *second} - {""}
        if (shared and not is_numeric(rows, 2)) or _counts_rows(first, second, third):
            raise InputError(
                "It has no header, and its third column may hold nodes. Name the columns of the "
                "ends by number, as in --source 1 --target 2."
            )
    return EdgeColumns("no header", KeyColumn("1"), KeyColumn("2"))


def _counts_rows(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether the first column looks like an index, and the next two like ends."""
    indexed = any(first == [str(row + base) for row in range(len(first))] for base in (0, 1))
    is_path = first[1:] == second[:-1]
    common = len(set(second) & set(third))
    alike = common > 2 and 2 * common > len({*second, *third})
    return indexed and alike and not is_path


def _open_matrix(file: File, options: ReadOptions, lines: list[str]) -> Part:
    """Each entry is an edge. A matrix that is not square joins rows to columns."""
    rows = sample_rows(lines, SPACE, 2)
    sizes = rows[0].fields if rows else []
    if "coordinate" not in lines[0].lower() or not re.fullmatch(r"\d+ \d+ \d+", " ".join(sizes)):
        raise InputError(
            f"{file.name} is not a sparse matrix: Matrix Market needs the coordinate format, and "
            "a line with the numbers of rows, columns and entries."
        )
    height, width, entries = map(int, sizes)
    counts = {"": height} if height == width else {"row": height, "column": width}
    check_size(sum(counts.values()), entries)
    dialect = Dialect(SPACE, None, max(2, len(rows[-1].fields)), rows[0].line)
    part = _part(file, options, dialect, lines)

    def read(wanted: list[str]) -> dict[str, pa.ChunkedArray]:
        columns = dict(part.read(wanted))
        if (found := len(columns[wanted[0]])) != entries:
            raise InputError(
                f"{file.name} declares {entries:,} entries but holds {found:,}. "
                "It may be incomplete: fetch or export it again."
            )
        return columns

    spaces = list(counts)
    layout = EdgeColumns("Matrix Market", KeyColumn("1", spaces[0]), KeyColumn("2", spaces[-1]))
    return replace(part, read=read, layout=layout, node_counts=counts)
