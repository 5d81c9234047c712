"""Reads graphs from Neo4j, and writes results back.

`options`, `names` and `credentials` import nothing slow, so the command line can load them.
"""
