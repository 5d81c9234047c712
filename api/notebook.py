"""How a result looks in a notebook. It takes its colours and type from the notebook's theme."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

_HEADINGS = ("Level", "Components", "Nodes in the largest", "", "Cuts", "Most nodes cut off")
_BAR = (
    '<div style="width:120px;background:#8883">'
    '<div style="width:{:.1%};height:10px;background:#3b7cb8"></div></div>'
)


def shown_levels(k: int) -> list[int]:
    """Every level; or of more than ten, the first nine and the last."""
    return [*range(1, min(k, 10)), k]


def summary_html(summary: dict[str, Any], cuts: pa.Table) -> str:
    """A row per level. It holds numbers only, so no node name can reach the notebook as markup."""
    rows = [_row("th", _HEADINGS)]
    for level in shown_levels(summary["k"]):
        largest = summary["largest_component"][str(level)]
        cut_off = cuts["nodes_cut_off"].filter(pc.equal(cuts["cut_size"], level - 1))
        cells = (
            str(level),
            f"{summary['components'][str(level)]:,}",
            f"{largest:,}",
            _BAR.format(largest / max(summary["nodes"], 1)),
            f"{len(cut_off) // (level - 1):,}" if len(cut_off) else "–",
            f"{pc.max(cut_off).as_py():,}" if len(cut_off) else "–",
        )
        rows.append(_row("td", cells))
    return (
        f"<div><p><b>fivecc.Result</b>: {summary['nodes']:,} nodes, {summary['edges']:,} edges</p>"
        f"<table>{''.join(rows)}</table>"
        "<p><small>A component of level j stays joined when any j − 1 edges fail. Cuts of "
        "j − 1 edges separate it from others. See <code>.nodes</code>, <code>.cuts</code> and "
        "<code>.min_cut(a, b)</code>.</small></p></div>"
    )


def _row(tag: str, cells: tuple[str, ...]) -> str:
    joined = "".join(f'<{tag} style="text-align:right">{cell}</{tag}>' for cell in cells)
    return f"<tr>{joined}</tr>"
