"""The errors that users are meant to read. Each message names the cause and the remedy."""


class FiveccError(Exception):
    """Base class; `exit_code` is what the command line exits with."""

    exit_code = 2


class CheckFailed(FiveccError):
    """A stored result does not match its graph."""

    exit_code = 1


class InputError(FiveccError, ValueError):
    """Bad input or configuration: running again will not help."""

    exit_code = 2


class StorageError(FiveccError, OSError):
    """The database or the storage failed: worth a retry."""

    exit_code = 3
