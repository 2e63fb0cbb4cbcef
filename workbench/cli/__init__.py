"""The `fms` command. Nothing heavy is imported until a command runs, so that help is instant."""

from workbench.cli.commands import main

__all__ = ["main"]
