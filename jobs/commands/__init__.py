"""The subcommands of `fivecc`, one a module."""
