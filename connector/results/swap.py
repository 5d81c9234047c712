"""Replaces several files of a folder in one step, while the folder's other files stay.

A rename replaces one name at a time, so the names are first sent through a single link:

1. The new files are written to `.fivecc-swap/new/`.
2. The old files are hard-linked into `.fivecc-swap/old/`, and `.fivecc-swap/current` points there.
3. Each name in the folder becomes a symbolic link to `.fivecc-swap/current/NAME`.
4. `current` is pointed at `new/`. This rename is the only step that changes what a reader sees.
5. Each symbolic link is replaced by the file it points to.

If the process dies, the names show one whole set, and the next writer starts with step 5.

On Windows, or a file system without links, the deciding step is renaming `new/` to `ready/`. Then
the marker file leaves the folder, the other files move in, and the new marker comes last. Until
then `locate` finds the new set, and other readers can tell from the missing marker that the folder
is not whole.
"""

import errno
import logging
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

log = logging.getLogger(__name__)

_WORK = ".fivecc-swap"
_LOCK = ".fivecc-lock"
_ON_WINDOWS = os.name == "nt"
_NO_LINKS = {errno.EPERM, errno.EACCES, errno.ENOSYS, errno.ENOTSUP, errno.EXDEV, errno.EIO}


def locate(folder: Path, name: str) -> Path:
    """Where the latest committed file of this name is."""
    waiting = folder / _WORK / "ready" / name
    return waiting if waiting.exists() else folder / name


class Swap:
    """One writer's turn: fill `staging`, then `commit`. Without a commit nothing changes."""

    def __init__(self, folder: Path, marker: str) -> None:
        self._folder = folder
        self._marker = marker
        self._work = folder / _WORK
        self.staging = self._work / "new"

    def commit(self, old: set[str]) -> None:
        """Puts the staged files in place of the files named `old`."""
        new = {path.name for path in self.staging.iterdir()}
        sync(*(self.staging / name for name in new), self.staging)
        if self._redirected(old, new):
            self._link(self._work / "current", "new")
        else:
            obsolete = self._work / "obsolete"
            obsolete.write_text("\n".join(old - new))
            sync(obsolete)
            self.staging.rename(self._work / "ready")
        sync(self._work)

    def settle(self) -> None:
        """Leaves the committed set as plain files, wherever the last writer stopped."""
        if not self._work.exists():
            return
        self._resolve_links()
        self._move_in_ready_files()
        sync(self._folder)
        shutil.rmtree(self._work)

    def _redirected(self, old: set[str], new: set[str]) -> bool:
        """False if there are no links. Windows has them, but cannot replace one in one step."""
        if _ON_WINDOWS:
            return False
        try:
            self._redirect(old, new)
        except OSError as error:
            if error.errno not in _NO_LINKS:
                raise
            self._resolve_links()
            return False
        return True

    def _redirect(self, old: set[str], new: set[str]) -> None:
        kept = self._work / "old"
        kept.mkdir()
        for name in old:
            os.link((self._folder / name).resolve(), kept / name)
        self._link(self._work / "current", "old")
        sync(kept, self._work, self._folder)
        for name in sorted(old | new):
            self._link(self._folder / name, f"{_WORK}/current/{name}")
        sync(self._folder)

    def _link(self, path: Path, target: str) -> None:
        link = self._work / "link"
        link.symlink_to(target)
        link.replace(path)

    def _resolve_links(self) -> None:
        for path in list(self._folder.iterdir()):
            if path.is_symlink() and os.readlink(path) == f"{_WORK}/current/{path.name}":
                if path.exists():
                    (self._work / "current" / path.name).replace(path)
                else:
                    path.unlink()

    def _move_in_ready_files(self) -> None:
        ready = self._work / "ready"
        if not (ready / self._marker).exists():
            return
        for name in [self._marker, *(self._work / "obsolete").read_text().splitlines()]:
            (self._folder / Path(name).name).unlink(missing_ok=True)
        for path in sorted(ready.iterdir(), key=lambda path: path.name == self._marker):
            path.replace(self._folder / path.name)


@contextmanager
def swapping(folder: Path, marker: str) -> Iterator[Swap]:
    """Waits for other writers, then gives a turn. Every set must include the file `marker`."""
    folder.mkdir(parents=True, exist_ok=True)
    with _locked(folder / _LOCK):
        swap = Swap(folder, marker)
        swap.settle()
        try:
            swap.staging.mkdir(parents=True)
            yield swap
        finally:
            try:
                swap.settle()
            except OSError as error:
                log.warning("Could not tidy %s (%s); the next run will.", folder, error)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Holds a lock that the system releases if the process dies."""
    while True:
        with path.open("a") as file:
            if not _try_to_lock(file):
                log.info("Waiting for another run to finish writing to %s", path.parent)
                while not _try_to_lock(file):  # Windows would give up on a blocking call.
                    time.sleep(0.05)
            # Its holder removes the file, so a lock counts only if the file is still there.
            if is_same_file(file.fileno(), path):
                try:
                    yield
                finally:
                    with suppress(OSError):
                        path.unlink()
                return


def _try_to_lock(file: IO[str]) -> bool:
    import portalocker

    try:
        portalocker.lock(file, portalocker.LOCK_EX | portalocker.LOCK_NB)
    except portalocker.AlreadyLocked:
        return False
    except portalocker.LockException as error:
        raise OSError(f"it cannot be locked ({error})") from error
    return True


def is_same_file(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def sync(*paths: Path) -> None:
    for path in paths:
        if _ON_WINDOWS and path.is_dir():  # It opens no folder, and syncs only what is writable.
            continue
        descriptor = os.open(path, os.O_RDWR if _ON_WINDOWS else os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError as error:
            # Some network file systems cannot sync a folder.
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                raise
        finally:
            os.close(descriptor)
