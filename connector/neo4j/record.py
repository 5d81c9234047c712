"""The run record: a node for each job, with what the job owns and whether that is complete."""

from collections.abc import Collection
from dataclasses import dataclass

from ..errors import InputError
from .database import Transaction
from .names import RUN_LABEL, listing

FORMAT = 1


@dataclass(frozen=True)
class Record:
    job: str
    format: int = FORMAT
    properties: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    """With `properties`, every name under which the database may hold the job's output."""


def read_records(tx: Transaction) -> list[Record]:
    rows = tx.rows(
        f"MATCH (run:{RUN_LABEL}) WHERE run.job IS NOT NULL AND run.format IS NOT NULL "
        "RETURN run.job, run.format, run.properties, run.relationshipTypes"
    )
    return [Record(job, form, tuple(p or ()), tuple(t or ())) for job, form, p, t in rows]


def own_record(records: list[Record], job: str) -> Record:
    """What `job` owns; nothing, if it has never run."""
    found = [record for record in records if record.job == job]
    for record in found:
        if record.format != FORMAT:
            raise InputError(
                f"Job {job!r} keeps its results in format {record.format}, and this fivecc knows "
                f"format {FORMAT}. Upgrade fivecc, or choose another --name."
            )
    properties = sorted({name for record in found for name in record.properties})
    types = sorted({name for record in found for name in record.types})
    return Record(job, FORMAT, tuple(properties), tuple(types))


def refuse_taken(
    records: list[Record], job: str, properties: Collection[str], types: Collection[str]
) -> None:
    """Raises InputError if another job owns one of these names."""
    for other in records:
        taken = {*properties} & {*other.properties} | {*types} & {*other.types}
        if taken and other.job != job:
            raise InputError(
                f"Job {other.job!r} already writes {listing(taken)}. Choose other names with "
                "--property-prefix and --witness-type, or remove its output with fivecc clean."
            )
