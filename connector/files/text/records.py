"""Splits lines of text into fields. This is the definition; `blocks` is a faster way to it."""

import functools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

SPACE = " "
"""The delimiter that stands for any run of spaces and tabs."""

COMMENT_MARKS = ("#", "%")
PADDING = " \t"

_MARKED = re.compile(r"[ \t]*(?!#N/A|#[A-Z/0]+[!?])[#%]")  # but no spreadsheet's error value
_BLANKS = re.compile(r"[ \t]+")
# What NetworkX writes after an edge, and what people do.
_TRAILER = re.compile(r"[ \t]+(\{('.*)?\}|#[ \t].*)$")
_INSIDE_QUOTES = r'(?:[^"]++|"")*+'
_STILL_OPEN = re.compile(_INSIDE_QUOTES)


class Record(NamedTuple):
    line: int
    """The 1-based number of its first line."""

    fields: list[str]
    marked: bool
    """It starts with # or %, but not as only a comment does. It may be a row of hashtags."""


class UnclosedQuote(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


def is_comment(line: str, delimiter: str) -> bool:
    """Whether the line is a comment whatever the other lines hold."""
    line = line.lstrip(PADDING)
    return line.startswith(COMMENT_MARKS) and (
        delimiter == SPACE or line[1:2] in ("", " ", "\r", "\n", *COMMENT_MARKS)
    )


def records(
    lines: Iterable[str],
    delimiter: str,
    first_line: int = 1,
    on_comment: Callable[[int, str], None] | None = None,
) -> Iterator[Record]:
    """Skips comments and blank rows, and strips the padding that is outside quotes."""
    numbered = enumerate(lines, first_line)
    for number, line in numbered:
        # Files that were joined end to end have a byte-order mark at each seam.
        line = line.lstrip("\ufeff")
        marked = _MARKED.match(line) is not None
        if marked and is_comment(line, delimiter):
            if on_comment:
                on_comment(number, line)
            continue
        if delimiter == SPACE:
            line = line.strip(" \t\r\n\x1a")
            line = _TRAILER.sub("", line) if "{" in line or "#" in line else line
        if '"' in line:
            fields = _split_quoted(line, delimiter, number, numbered)
        elif delimiter == SPACE:
            fields = _BLANKS.split(line)
        else:
            fields = [field.strip(PADDING) for field in line.rstrip("\r\n\x1a").split(delimiter)]
        if any(fields):
            yield Record(number, fields, marked)


def _split_quoted(
    text: str, delimiter: str, number: int, later: Iterator[tuple[int, str]]
) -> list[str]:
    """A field is quoted if a quote starts and ends it. Then it may run on into `later` lines."""
    quoted, opened, plain = _patterns(delimiter)
    fields, position = [], 0
    while True:
        runs_on = opened.fullmatch(text, position)
        if runs_on:
            lines = [text]
            for _, line in later:
                lines.append(line)
                if not _STILL_OPEN.fullmatch(line):
                    break
            text = "".join(lines)
        if match := quoted.match(text, position):
            fields.append(match[1].replace('""', '"'))
        elif not runs_on and (match := plain.match(text, position)):
            fields.append(match[1].strip(PADDING))
        else:
            raise UnclosedQuote(number)
        if not match[2]:
            return fields
        position = match.end()


@functools.cache
def _patterns(delimiter: str) -> tuple[re.Pattern[str], ...]:
    """A quoted field, one whose quote is still open at the end of the text, and a plain one."""
    mark = PADDING if delimiter == SPACE else re.escape(delimiter)
    pad = "" if delimiter == SPACE else f"[{PADDING.replace(delimiter, '')}]*"
    end = rf"(?:([{mark}]{'+' if delimiter == SPACE else ''})|[\r\n]*\Z)"
    return (
        re.compile(rf'{pad}"({_INSIDE_QUOTES})"{pad}{end}'),
        re.compile(rf'{pad}"{_INSIDE_QUOTES}'),
        re.compile(rf"([^{mark}\r\n]*){end}"),
    )
