"""Configuration, the read-decompose-write job, and the command line."""
