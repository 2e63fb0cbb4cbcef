"""What is not modelled for this plant."""

from collections.abc import Iterator

from workbench.reports.blocks import Block, Bullets
from workbench.results.omissions import not_described, not_modelled
from workbench.results.phrases import joined
from workbench.results.view import ResultView


def omissions(view: ResultView) -> Iterator[Block]:
    if not view.chosen:
        return
    absent, said = not_described(view), []
    if absent:
        said.append(f"These inputs do not describe {joined(absent)}. A scenario can.")
    said.append(f"The study {'also ' if absent else ''}leaves out {joined(not_modelled(view))}.")
    if "investment" in view.chosen:
        said.append("The payback leaves out tax, inflation and the time to reach full output.")
    yield Bullets("Not allowed for in this plant", said)
