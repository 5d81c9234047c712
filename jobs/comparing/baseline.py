"""Compares a job's result with an earlier one, before that is overwritten."""

import logging
import os

from fivecc.comparing.comparison import TABLES, Comparison, compare, compare_nodes
from fivecc.connector.errors import InputError
from fivecc.connector.files.locations import without_credentials
from fivecc.connector.neo4j.credentials import is_neo4j_uri
from fivecc.connector.results.stored import NoResult
from fivecc.jobs.clock import StageClock
from fivecc.jobs.destinations import Destination
from fivecc.jobs.settings import Settings
from fivecc.result import Result, load

log = logging.getLogger(__name__)


class Baseline:
    """A folder, or else what the job last stored in its database."""

    def __init__(self, settings: Settings) -> None:
        self.asked_for = settings.baseline is not None or settings.fail_if_worse
        self.tables = list(TABLES) if self.asked_for else []
        self._folder, self._out = settings.baseline, settings.out
        if is_neo4j_uri(settings.baseline):
            self._folder = None
            written = settings.neo4j.write_to or settings.edges
            if not settings.neo4j.has_output or settings.baseline != written:
                raise InputError(
                    "--baseline takes a folder, or the URI that this job writes to with --write or "
                    "--write-to. To compare without writing, add --dry-run."
                )
        elif settings.baseline is None and not settings.neo4j.has_output:
            self._folder = settings.out
            if self.asked_for and settings.out is None:
                raise InputError(
                    "--fail-if-worse needs an earlier result: give --baseline or --out."
                )

    def compare(self, result: Result, destinations: list[Destination], clock: StageClock) -> None:
        """Adds the comparison to the result. It is None in the summary if there is no baseline."""
        if not self.asked_for:
            return
        clock.start("compare")
        found = self._with_folder(result) if self._folder else _with_stored(result, destinations)
        result.summary["comparison"] = found and found.summary
        if found:
            result.tables.update(zip(TABLES, (found.changes_table, found.cuts_table), strict=True))
        else:
            self._tell_of_no_baseline()

    def _tell_of_no_baseline(self) -> None:
        """Only this job's own destination is sure to hold one next time."""
        place = without_credentials(self._folder or "the database")
        if self._folder is None or (self._out and _same_folder(self._folder, self._out)):
            log.info("There is no baseline in %s yet, so nothing is compared", place)
        else:
            log.warning(
                "There is no baseline in %s, so nothing is compared. Correct --baseline, or copy "
                "a result there.",
                place,
            )

    def _with_folder(self, result: Result) -> Comparison | None:
        assert self._folder
        try:
            old = load(self._folder)
        except NoResult:
            return None
        except InputError as error:
            remedy = "For a new baseline, run once without --baseline and --fail-if-worse."
            raise InputError(f"Bad baseline. {error} {remedy}") from None
        return compare(old, result)


def _same_folder(one: str, other: str) -> bool:
    return len({os.path.realpath(os.path.expanduser(folder)) for folder in (one, other)}) == 1


def _with_stored(result: Result, destinations: list[Destination]) -> Comparison | None:
    from fivecc.jobs.neo4j_job import DatabaseDestination

    (stored,) = (place.stored() for place in destinations if isinstance(place, DatabaseDestination))
    return None if stored is None else compare_nodes(stored, result)
