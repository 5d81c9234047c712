"""Fills the report's template. The template engine escapes every value."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from fivecc.jobs.report import drawing
from fivecc.jobs.report.cuts import StoredCuts
from fivecc.jobs.report.levels import levels_of
from fivecc.jobs.report.sides import KnownSides
from fivecc.jobs.report.weak_points import weak_points
from fivecc.jobs.terminal import printable
from fivecc.result import Result

LISTED_CUTS = 25

# Persian, Indic scripts and emoji are spelt with the joiners. None of these can reorder text.
_HARMLESS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}\N{NO-BREAK SPACE}\N{IDEOGRAPHIC SPACE}"


def render(result: Result, title: str) -> str:
    """The page. It shows a bounded number of names, each of bounded length, whatever the graph."""
    stored = StoredCuts(result)
    cuts, sides = stored.largest, KnownSides(stored, result.labels)
    used = result.summary["edges_used"]  # A streamed run cannot count distinct edges.
    style = files(__package__).joinpath("style.css").read_text("utf-8")
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number="{:,}".format, counted=counted, share=share, short=shortened)
    environment.globals.update(
        key=lambda row: result.nodes_table["node"][row].as_py(),
        others_cut_off=sides.nodes,
        drawing=drawing,
    )
    return environment.get_template("page.html").render(
        title=title,
        style=style,
        style_hash=b64encode(sha256(style.encode()).digest()).decode(),
        summary=result.summary,
        edges=result.summary["edges"] if used is None else used,
        levels=levels_of(result),
        points=weak_points(cuts, sides),
        listed=cuts[:LISTED_CUTS],
        worst_bridge=max((cut.cut_off for cut in cuts if cut.size == 1), default=0),
    )


def shortened(name: object, limit: int) -> str:
    """The name with control characters spelt out. A long one keeps both ends, where ids differ."""
    text = name if isinstance(name, str) else printable(name)
    if len(text) > 2 * limit:
        text = text[:limit] + text[-limit:]
    text = "".join(c if c in _HARMLESS else printable(c) for c in text)
    text = text if text.strip() else f'"{text}"'
    return text if len(text) <= limit else f"{text[: (limit - 1) // 2]}…{text[-(limit // 2) :]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def share(part: int, whole: int) -> str:
    """A percentage that rounding never turns into none or all."""
    if part in (0, whole):
        return "100%" if part else "0%"
    percent = 100 * part / whole
    if not 0.1 <= percent <= 99.9:
        return "<0.1%" if percent < 1 else ">99.9%"
    return f"{percent:.0f}%" if 10 <= percent <= 99 else f"{percent:.1f}%"
