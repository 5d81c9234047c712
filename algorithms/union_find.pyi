"""Disjoint sets, with union by size and path halving.

An entry holds the member above it, or minus the size of its set at a root. So an array filled
with -1 is all singletons.
"""

from .arrays import Ints

def find(sets: Ints, member: int) -> int:
    """The root of the member's set."""

def unite(sets: Ints, root: int, other: int) -> int:
    """Merges the sets of two different roots, and returns the root that is left."""

def join(sets: Ints, member: int, other: int) -> None:
    """Merges the sets of any two members."""
