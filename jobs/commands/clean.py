"""`fivecc clean`."""

from typing import Annotated

from typer import Argument, Context, Option

from fivecc.connector.errors import InputError
from fivecc.jobs.commands import neo4j_options as neo4j
from fivecc.jobs.commands import options
from fivecc.jobs.terminal import emit, emit_json


def clean(
    context: Context,
    edges: Annotated[
        str | None, Argument(metavar="URI", help="The database.", show_default=False)
    ] = None,
    config: Annotated[
        str | None, Option(metavar="FILE", help="The job's TOML file.", show_default=False)
    ] = None,
    neo4j__name: neo4j.Name = None,
    neo4j__dry_run: neo4j.DryRun = None,
    neo4j__database: neo4j.Database = None,
    neo4j__credentials: neo4j.Credentials = None,
    neo4j__retry_seconds: neo4j.RetrySeconds = None,
    as_json: options.Json = False,
) -> None:
    """Remove from Neo4j what a job wrote: its properties, witnesses and run record."""
    from fivecc.jobs import neo4j_job
    from fivecc.jobs.settings import load_settings
    from fivecc.jobs.summary import changes_table

    if not (edges or config or neo4j__credentials):
        raise InputError("Name the database: fivecc clean URI, or --config with the job's file.")
    settings = load_settings(**{n: v for n, v in context.params.items() if n != "as_json"})
    changes = neo4j_job.clean(settings, edges or settings.neo4j.write_to or settings.edges)
    if as_json:
        emit_json(changes)
    else:
        emit(changes_table(changes))
