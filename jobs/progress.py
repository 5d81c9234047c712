"""Shows which stage a job is in: a live line on a terminal, and log lines elsewhere."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fivecc.jobs.terminal import console

log = logging.getLogger(__name__)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Yields the function to call with each stage's name as it starts."""
    if not sys.stderr.isatty():
        yield lambda stage: log.info("Stage: %s", stage)
        return

    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    display = Progress(
        *columns, console=console(stderr=True), transient=True, redirect_stdout=False
    )
    with display:
        task = display.add_task("starting", total=None)
        yield lambda stage: display.update(task, description=stage, refresh=True)
