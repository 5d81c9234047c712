"""Arguments and options that several commands take.

An option that is also a setting defaults to None, so that the environment and the job file apply.
"""

from typing import Annotated, Any

from typer import Argument, Option


def reading(*names: str, help: str, **details: Any) -> Any:
    return Option(*names, help=help, rich_help_panel="Reading", show_default=False, **details)


def writing(*names: str, help: str, **details: Any) -> Any:
    return Option(*names, help=help, rich_help_panel="Writing", show_default=False, **details)


def scaling(*, help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel="Large graphs", show_default=False)


ResultFolder = Annotated[str, Argument(metavar="DIR", help="A result folder of `fivecc run`.")]
Edges = Annotated[
    str | None,
    Argument(metavar="EDGES", help="The edge table, or a Neo4j URI.", show_default=False),
]
Config = Annotated[
    str | None,
    Option(metavar="FILE", envvar="FIVECC_CONFIG", help="A TOML job file.", show_default=False),
]
Json = Annotated[bool, Option("--json", help="Print the answer as JSON.")]

Nodes = Annotated[str | None, reading(metavar="TABLE", help="A node table; adds isolated nodes.")]
Source = Annotated[
    str | None, reading(metavar="COLUMN", help="The column of one end. Detected if not given.")
]
Target = Annotated[str | None, reading(metavar="COLUMN", help="The column of the other end.")]
NodeColumn = Annotated[str | None, reading(metavar="COLUMN", help="The node table's key column.")]
EdgeId = Annotated[
    str | None, reading(metavar="COLUMN", help="Name edges by this column instead of by row.")
]
Types = Annotated[
    list[str] | None,
    reading("--type", "--types", metavar="TYPE", help="Read only this relationship type; repeat."),
]
TypeColumn = Annotated[str | None, reading(metavar="COLUMN", help="The column that --type tests.")]
DropBadEdges = Annotated[
    bool | None, reading(help="Drop edges with an end that is missing or not in the node table.")
]
Delimiter = Annotated[
    str | None, reading(metavar="CHAR", help="A text file's delimiter; also tab or space.")
]
Encoding = Annotated[
    str | None, reading(metavar="NAME", help="A text file's encoding, such as cp1251.")
]
Header = Annotated[bool | None, reading(help="Whether a text file's first row names its columns.")]
Parallel = Annotated[
    str | None,
    reading(
        metavar="MODE",
        help="keep: every row is an edge (default). merge: one for each pair of nodes. "
        "pair: a→b with b→a is one.",
    ),
]

Engine = Annotated[
    str | None,
    scaling(
        metavar="NAME",
        help="memory, stream, spark, or auto (default), which streams what may not fit.",
    ),
]
Memory = Annotated[
    str | None,
    scaling(metavar="SIZE", help="The memory to plan for, such as 2GB. Detected if not given."),
]
SparkMaster = Annotated[
    str | None, scaling(metavar="URL", help="The cluster of --engine spark (default local).")
]
