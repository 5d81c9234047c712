"""`python -m fivecc` is the `fivecc` command."""

from fivecc.jobs.cli import main

if __name__ == "__main__":
    main()
