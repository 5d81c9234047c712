"""The options of the commands that talk to Neo4j. Each is a setting of the `neo4j` section."""

from typing import Annotated, Any

from typer import Option


def _option(flag: str, metavar: str | None, help: str, panel: str = "Neo4j") -> Any:
    return Option(flag, metavar=metavar, help=help, rich_help_panel=panel, show_default=False)


def _writing(flag: str, metavar: str | None, help: str) -> Any:
    return _option(flag, metavar, help, "Writing to Neo4j")


Database = Annotated[
    str | None, _option("--database", "NAME", "Default: NEO4J_DATABASE, or the home database.")
]
Credentials = Annotated[
    str | None, _option("--credentials", "FILE", "NEO4J_* lines, as Aura hands them out.")
]
Labels = Annotated[
    list[str] | None, _option("--label", "LABEL", "Only nodes with this label. Can be repeated.")
]
Query = Annotated[
    str | None, _option("--query", "CYPHER", "Returns the edges as source, target and edge.")
]
Key = Annotated[
    list[str] | None,
    _option("--key", "LABEL.PROPERTY", "What identifies a node. One for each label."),
]
AllowChanges = Annotated[
    bool | None, _option("--allow-changes", None, "Go on if the graph changes during the read.")
]
RetrySeconds = Annotated[
    float | None, _option("--retry-seconds", "S", "How long to retry after a fault (default 30).")
]

Write = Annotated[bool | None, _writing("--write", None, "Write back to the database read.")]
WriteTo = Annotated[
    str | None, _writing("--write-to", "URI", "Write a table's result here; needs --key.")
]
DryRun = Annotated[
    bool | None, _writing("--dry-run", None, "Say what would change, and write nothing.")
]
Name = Annotated[
    str | None, _writing("--name", "JOB", "Keeps apart the jobs that share a database.")
]
Levels = Annotated[
    str | None, _writing("--levels", "LIST", "Levels to store, such as 2,5 (default all).")
]
CutSizes = Annotated[
    str | None, _writing("--cut-sizes", "LIST", "Witnesses to store: 1,2,3,4 or none (default 4).")
]
PropertyPrefix = Annotated[
    str | None, _writing("--property-prefix", "TEXT", "Default: edgeComponent.")
]
WitnessType = Annotated[str | None, _writing("--witness-type", "TYPE", "Default: CUT_WITNESS.")]
BatchSize = Annotated[
    int | None, _writing("--batch-size", "ROWS", "Rows in a transaction (default 10000).")
]
LockSeconds = Annotated[
    float | None, _writing("--lock-seconds", "S", "When a dead run's lock expires (default 300).")
]
