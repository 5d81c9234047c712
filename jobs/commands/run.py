"""`fivecc run`."""

from typing import Annotated, Any

from typer import Context, Option

from fivecc.jobs.commands import neo4j_options as neo4j
from fivecc.jobs.commands import options
from fivecc.jobs.commands.graph_options import reads_a_graph
from fivecc.jobs.commands.options import writing


@reads_a_graph
def run(
    context: Context,
    edges: options.Edges = None,
    config: options.Config = None,
    k: Annotated[
        int | None,
        Option(
            "--k",
            "-k",
            help="The highest level (default 5). Above 5 the time is not linear.",
            show_default=False,
        ),
    ] = None,
    *,
    out: Annotated[
        str | None, writing("--out", "-o", metavar="DIR", help="The result folder.")
    ] = None,
    format: Annotated[
        str | None, writing("--format", metavar="FORMAT", help="parquet (default) or csv.")
    ] = None,
    edge_connectivity: Annotated[
        bool | None, writing(help="Also write a table of the connectivity of each edge's ends.")
    ] = None,
    report: Annotated[
        bool | None, writing(help="Also write report.html to the result folder.")
    ] = None,
    engine: options.Engine = None,
    memory: options.Memory = None,
    spark_master: options.SparkMaster = None,
    neo4j__write: neo4j.Write = None,
    neo4j__write_to: neo4j.WriteTo = None,
    neo4j__dry_run: neo4j.DryRun = None,
    neo4j__name: neo4j.Name = None,
    neo4j__levels: neo4j.Levels = None,
    neo4j__cut_sizes: neo4j.CutSizes = None,
    neo4j__property_prefix: neo4j.PropertyPrefix = None,
    neo4j__witness_type: neo4j.WitnessType = None,
    neo4j__batch_size: neo4j.BatchSize = None,
    neo4j__lock_seconds: neo4j.LockSeconds = None,
    as_json: options.Json = False,
    **reading: Any,
) -> None:
    """Decompose a graph, and write its components and cuts.

    Flags win over FIVECC_* environment variables, which win over the job file.
    """
    from fivecc.jobs.settings import load_settings

    # Every parameter but --config and --json is the setting of the same name.
    settings = load_settings(**{n: v for n, v in context.params.items() if n != "as_json"})

    from fivecc.jobs.job import run_job
    from fivecc.jobs.progress import progress
    from fivecc.jobs.summary import largest_cuts, print_summary
    from fivecc.jobs.terminal import emit_json

    with progress() as on_stage:
        result = run_job(settings, on_stage)
    if as_json:
        emit_json(result.summary | {"largest_cuts": largest_cuts(result)})
    else:
        print_summary(result)
