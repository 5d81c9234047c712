"""Reads CSV, TSV, whitespace edge lists and Matrix Market, as people save them."""

from .dialect import Role
from .tables import open_text, read_header

__all__ = ["Role", "open_text", "read_header"]
