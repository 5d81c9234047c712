"""The options that say how to read a graph, so that every command that reads one has them all."""

from collections.abc import Callable
from inspect import Parameter, signature

from fivecc.jobs.commands import neo4j_options as neo4j
from fivecc.jobs.commands import options

_OPTIONS = {
    "nodes": options.Nodes,
    "source": options.Source,
    "target": options.Target,
    "node_column": options.NodeColumn,
    "edge_id": options.EdgeId,
    "types": options.Types,
    "type_column": options.TypeColumn,
    "parallel": options.Parallel,
    "drop_bad_edges": options.DropBadEdges,
    "delimiter": options.Delimiter,
    "encoding": options.Encoding,
    "header": options.Header,
    "neo4j__labels": neo4j.Labels,
    "neo4j__query": neo4j.Query,
    "neo4j__key": neo4j.Key,
    "neo4j__database": neo4j.Database,
    "neo4j__credentials": neo4j.Credentials,
    "neo4j__allow_changes": neo4j.AllowChanges,
    "neo4j__retry_seconds": neo4j.RetrySeconds,
}


def reads_a_graph(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer these options in place of the command's `**reading`, which receives them."""
    *own, _reading = signature(command).parameters.values()
    shared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=option)
        for name, option in _OPTIONS.items()
    ]
    # They go at the command's `*`, which decides the order of the panels in its help.
    first = [parameter for parameter in own if parameter.kind != Parameter.KEYWORD_ONLY]
    parameters = [*first, *shared, *own[len(first) :]]
    command.__signature__ = signature(command).replace(parameters=parameters)  # type: ignore[attr-defined]
    return command
