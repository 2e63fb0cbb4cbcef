"""`python -m workbench` is the `fms` command."""

from workbench.cli import main

if __name__ == "__main__":
    main(prog_name="fms")
