"""The `[neo4j]` section of a job's settings."""

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from pydantic_settings import NoDecode

from fivecc.connector.errors import InputError
from fivecc.connector.neo4j.credentials import is_neo4j_uri
from fivecc.connector.neo4j.options import DEFAULT_JOB
from fivecc.connector.read_options import ReadOptions
from fivecc.jobs.section import Location, Section


def _numbers(value: Any) -> Any:
    """Takes 4, "2,4" and "none" beside a list."""
    if isinstance(value, str):
        return [] if value == "none" else value.strip("[]").replace(",", " ").split()
    return [value] if isinstance(value, int) else value


Numbers = Annotated[tuple[int, ...] | None, NoDecode, BeforeValidator(_numbers)]
Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]


class Neo4jSettings(Section):
    """The user name and password are not settings: they come from NEO4J_* or `credentials`."""

    database: str | None = None
    credentials: Location | None = None
    retry_seconds: float = Field(default=30, ge=0)

    labels: Names = ()
    query: str | None = None
    key: Names = ()
    allow_changes: bool = False

    write: bool = False
    write_to: str | None = None
    dry_run: bool = False
    name: str = DEFAULT_JOB
    levels: Numbers = None
    cut_sizes: Numbers = None
    property_prefix: str | None = None
    witness_type: str | None = None
    batch_size: int = Field(default=10_000, ge=1)
    lock_seconds: float = Field(default=300, ge=1, le=7 * 24 * 3600)

    def check_against(self, edges: str, nodes: str | None, reading: ReadOptions) -> None:
        """Refuses the settings that would have no effect with this input."""
        if is_neo4j_uri(edges):
            given = {"nodes": nodes, **asdict(reading)}
            for name, default in {"nodes": None, **asdict(ReadOptions())}.items():
                if given[name] != default and name not in ("types", "parallel"):
                    raise InputError(f"{_flag(name)} is for tables, and the input is a database.")
            if self.write_to:
                raise InputError("--write-to is for tables. Write back to a database with --write.")
        elif self.write:
            raise InputError("--write is for a database. With a table, use --write-to URI --key.")
        elif self.query is not None:
            raise InputError("--query is for a database, and the input is a table.")
        elif not self.write_to and (self.labels or self.key or self.dry_run):
            name = "label" if self.labels else "key" if self.key else "dry_run"
            raise InputError(f"{_flag(name)} needs a Neo4j URI, as the input or in --write-to.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
