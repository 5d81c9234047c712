"""`fivecc what-if`."""

from typing import Annotated

from typer import Argument, Context, Option

from fivecc.jobs.commands import neo4j_options as neo4j
from fivecc.jobs.commands import options
from fivecc.jobs.terminal import emit, emit_json, printable, table

_SHOWN = 50


def what_if(
    context: Context,
    edges: Annotated[str, Argument(metavar="EDGES", help="The edge table, or a Neo4j URI.")],
    scenarios: Annotated[
        str,
        Argument(
            metavar="SCENARIOS",
            help="A table with two nodes, a and b, and the edges failed_1 up to failed_4.",
        ),
    ],
    answers: Annotated[
        str | None,
        Option("--out", "-o", metavar="FILE", help="Write the answers to a .csv or .parquet file."),
    ] = None,
    nodes: options.Nodes = None,
    source: options.Source = None,
    target: options.Target = None,
    node_column: options.NodeColumn = None,
    edge_id: options.EdgeId = None,
    types: options.Types = None,
    type_column: options.TypeColumn = None,
    parallel: options.Parallel = None,
    drop_bad_edges: options.DropBadEdges = None,
    delimiter: options.Delimiter = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    neo4j__labels: neo4j.Labels = None,
    neo4j__query: neo4j.Query = None,
    neo4j__key: neo4j.Key = None,
    neo4j__database: neo4j.Database = None,
    neo4j__credentials: neo4j.Credentials = None,
    neo4j__allow_changes: neo4j.AllowChanges = None,
    neo4j__retry_seconds: neo4j.RetrySeconds = None,
    as_json: options.Json = False,
) -> None:
    """Tell for each scenario whether two nodes stay connected when up to four edges fail.

    Edges are named as in the cuts table. The reading options apply to EDGES alone.
    """
    from fivecc.connector.scenarios import ANSWER, check_destination, read_scenarios, write_answers
    from fivecc.jobs.job import read_source
    from fivecc.jobs.settings import load_settings
    from fivecc.jobs.what_if import answer

    own = ("scenarios", "answers", "as_json")
    settings = load_settings(**{n: v for n, v in context.params.items() if n not in own})
    if answers is not None:
        check_destination(answers)
    questions = read_scenarios(scenarios)
    result = answer(read_source(settings), questions)
    if answers is not None:
        write_answers(result, answers)

    total = result.num_rows
    apart = total - result.filter(result[ANSWER]).num_rows
    if as_json:
        rows = {"answers": result.to_pylist()} if answers is None else {}
        emit_json({"scenarios": total, "separated": apart} | rows)
        return
    summary = f"The two nodes are separated in {apart:,} of {total:,} scenarios."
    if answers is not None:
        emit(f"{summary} Wrote {answers}.")
        return
    if total > _SHOWN:
        summary += f" These are the first {_SHOWN}; --out or --json gives all."
    shown = result.slice(0, _SHOWN).to_pylist()
    cells = [["" if value is None else value for value in row.values()] for row in shown]
    emit(table("", [*map(printable, result.column_names)], cells), summary)
