"""Checks a result against its graph, with flows and a spanning forest in place of the pipeline."""
