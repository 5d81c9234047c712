"""The result folder: its format, its tables, and how one result replaces another."""
