"""A result in the terminal, readable at 80 columns and when piped."""

from rich.console import Console

from workbench.reports.terminal import designs, findings, inputs
from workbench.reports.terminal.screen import Screen
from workbench.results.format import ResultData

__all__ = ["show"]


def show(result: ResultData, console: Console) -> None:
    screen = Screen(console, result)
    for section in (
        inputs.title,
        inputs.loads,
        inputs.fits,
        designs.candidates,
        designs.batches,
        findings.sweep,
        findings.tuning,
        designs.chosen_design,
        designs.headroom,
        findings.audit,
        findings.notes,
    ):
        section(screen, result)
    screen.gap()
    screen.say(result["summary"], style="bold")
