"""Connectivity from bounded maximum flows, and cuts checked against a spanning forest.

`fivecc verify` rests on this package, so it imports nothing of the pipeline that it checks.
"""
