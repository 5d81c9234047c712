"""Reads a graph from files, object stores and data frames."""

from .reader import read_graph

__all__ = ["read_graph"]
