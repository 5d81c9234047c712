"""Connectivity after up to four edge failures, in constant time (paper 7)."""

from .queries import MAX_FAILURES, Oracle

__all__ = ["MAX_FAILURES", "Oracle"]
