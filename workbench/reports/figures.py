"""A result's plots as files."""

from pathlib import Path

from workbench.atomic import write_atomically
from workbench.plots.catalogue import charts
from workbench.results.format import ResultData


def save_plots(result: ResultData, folder: Path) -> list[Path]:
    """Write each plot that the result has data for, as PNG and as SVG."""
    written = []
    for name, chart in charts(result):
        for suffix, content in (("png", chart.as_png()), ("svg", chart.as_svg(name))):
            written.append(folder / f"{name}.{suffix}")
            write_atomically(written[-1], content)
    return written
