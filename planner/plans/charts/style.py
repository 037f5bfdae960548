"""The colours, axes and bars that all charts share."""

import html
from collections.abc import Sequence
from datetime import date
from math import ceil
from typing import Any

import plotly.graph_objects as go
from django.utils.formats import get_format
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from planner.common.dates import day_name

Chart = dict[str, Any]

# Light enough for dark labels, and without grey, which means loss.
TINTS = (
    "#8ecae6",
    "#ffc971",
    "#a7d99b",
    "#f7a9a8",
    "#c9b6e4",
    "#f6e27f",
    "#8fd9cf",
    "#e6b89c",
    "#f4b6d9",
    "#b3c4f5",
    "#d4e09b",
    "#ffd6ba",
)
INKS = ("#1d5fa8", "#c2570c", "#2b7a3b", "#8a3fa8", "#b0243a", "#3d4653")
LOSS = "#c5c9cf"
INK = "#1c212c"
OUTLINE = "#7b8495"

ROW_PIXELS = 30
LETTER_PIXELS = 9
FRAME_PIXELS = 80  # the legend above the rows and the axis below them
LONGEST_NAME = 24  # in characters


def tint_of_type(beam_type_id: int) -> str:
    """By id, so that a beam type keeps its colour from day to day."""
    return TINTS[(beam_type_id - 1) % len(TINTS)]


def plain(text: object) -> str:
    """Plotly reads tags in labels, and users' text has to stay text."""
    return html.escape(str(text), quote=False)


def bold(text: str) -> str:
    return f"<b>{plain(text)}</b>"


def form_rows(names: Sequence[str]) -> dict[str, Any]:
    """The layout of a chart with a row for each form.

    Rows are numbered, as Plotly would read a form named "3" as a number. Margins are given,
    as finding them makes Plotly draw every bar twice.
    """
    short = [Truncator(name).chars(LONGEST_NAME, truncate="…") for name in names]
    axis = {
        "tickvals": list(range(len(names))),
        "ticktext": [f"{plain(name)} " for name in short],
        "range": [len(names) - 0.5, -0.5],
        "showgrid": False,
    }

    left = 14 + LETTER_PIXELS * max(map(len, short), default=0)
    return {"yaxis": axis, "margin": {"l": left, "r": 16, "t": 34, "b": 40}}


def day_axis(dates: Sequence[date], most: int = 11) -> dict[str, Any]:
    """Days are numbered from 0 and labelled here, in the user's language."""
    step = max(1, ceil(len(dates) / most))
    return {
        "tickvals": list(range(0, len(dates), step)),
        "ticktext": [day_name(day).replace(" ", "<br>", 1) for day in dates[::step]],
        "tickangle": 0,
        "range": [-0.5, len(dates) - 0.5],
        "showgrid": False,
    }


def chart(traces: Sequence[Any], *, height: int = 300, **layout: Any) -> Chart:
    """A figure in the shared look. Keywords are Plotly's layout options, and override it."""
    axis = {
        "automargin": "margin" not in layout,
        "fixedrange": True,
        "zeroline": False,
        "gridcolor": "#e7eaf0",
    }
    for name in ("xaxis", "yaxis"):
        layout[name] = axis | layout.get(name, {})

    shared = {
        "template": {},
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 34, "b": 8},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "separators": get_format("DECIMAL_SEPARATOR") + get_format("THOUSAND_SEPARATOR"),
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "showlegend": True,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "#ffffff", "align": "left", "font": {"color": INK}},
    }

    # Plotly's own check of thousands of bars is slow, so for those it runs in the tests.
    data = [trace if isinstance(trace, dict) else trace.to_plotly_json() for trace in traces]
    return {"data": data, "layout": go.Layout(shared | layout).to_plotly_json()}


class BarTrace:
    """Collects the horizontal bars of one trace."""

    def __init__(self, name: str, marker: dict[str, Any]) -> None:
        self.name = name
        self.marker = marker
        self.columns: dict[str, list[Any]] = {}
        self.colours: list[str] = []

    def add(
        self, row: float, start: float, size: float, text: str, hover: str, colour: str = ""
    ) -> None:
        """Give a `colour` to every bar of the trace, or to none."""
        values = {"y": row, "base": start, "x": size, "text": text, "hovertext": hover}
        for name, value in values.items():
            self.columns.setdefault(name, []).append(value)

        if colour:
            self.colours.append(colour)

    def trace(self, **options: Any) -> dict[str, Any]:
        marker = dict(self.marker)
        if self.colours:
            marker["color"] = self.colours
        return {
            "type": "bar",
            "orientation": "h",
            "name": self.name,
            "marker": marker,
            "width": 0.8,
            "hoverinfo": "text",
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"color": INK, "size": 12},
            **self.columns,
            **options,
        }


def curing_bars() -> BarTrace:
    return BarTrace(_("Still curing"), _hatched("/"))


def down_bars() -> BarTrace:
    return BarTrace(_("Down"), _hatched("x"))


def _hatched(shape: str) -> dict[str, Any]:
    pattern = {"shape": shape, "fgcolor": OUTLINE, "size": 7, "solidity": 0.15}
    return {"color": "#ffffff", "pattern": pattern, "line": {"color": OUTLINE, "width": 1}}
