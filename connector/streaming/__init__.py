"""Reads an edge table in batches, by the rules and with the errors of `connector.files`."""
