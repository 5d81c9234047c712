"""Files, frames and Neo4j to and from Arrow tables and edge arrays."""
