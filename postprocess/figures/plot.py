"""A figure of a report."""

from dataclasses import dataclass

from striation.postprocess.charts.chart import Chart


@dataclass(frozen=True)
class Plot:
    """A chart with its caption, and the name of its file. Both are made in SI; `catalogue` converts them."""

    name: str
    chart: Chart
    caption: str
    is_main: bool = True  # or else the report folds it away
