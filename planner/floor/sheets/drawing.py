"""A filled form, drawn to scale in black and white."""

from itertools import pairwise
from math import ceil

from reportlab.lib.colors import Color, black
from reportlab.platypus import Flowable

from planner.common.lengths import metres
from planner.floor.sheets.text import BOLD, REGULAR, Pen
from planner.plans.layouts import Beam, Layout

LONGEST_STRIP_MM = 20_000  # so that a beam of 1.2 m still has room for its figures

# In points above the foot of a strip.
FIGURES_AT = 4
BAR_BOTTOM = 15
BAR_HEIGHT = 19
BAR_TOP = BAR_BOTTOM + BAR_HEIGHT

NUMBER = Pen(BOLD, 8)
FIGURE = Pen(REGULAR, 7.5)
UNUSED = Color(0.75, 0.75, 0.75)


def strips(layout: Layout, width: float) -> list["Strip"]:
    """A long form runs on over several equal strips, like a text over lines."""
    beams = list(layout.beams())
    capacity_mm = layout.capacity_mm
    count = ceil(capacity_mm / LONGEST_STRIP_MM)
    edges = [capacity_mm * part // count for part in range(count + 1)]
    spans = [range(start_mm, end_mm) for start_mm, end_mm in pairwise(edges)]
    return [Strip(beams, span, capacity_mm, width) for span in spans]


class Strip(Flowable):
    """Beams are white, separators black and unused length grey. Below are the beams' ends."""

    def __init__(self, beams: list[Beam], span: range, capacity_mm: int, width: float) -> None:
        super().__init__()
        self.width = width
        self.height = BAR_TOP
        self.span = span
        self.capacity_mm = capacity_mm
        self.filled_mm = beams[-1].end_mm
        self.gaps = [(before.end_mm, after.start_mm) for before, after in pairwise(beams)]
        self.beams = [
            (number, beam)
            for number, beam in enumerate(beams, start=1)
            if beam.end_mm > span.start and beam.start_mm < span.stop
        ]

    def draw(self) -> None:
        for start_mm, end_mm in self.gaps:
            self._fill(start_mm, end_mm, black)
        self._fill(self.filled_mm, self.capacity_mm, UNUSED)

        self.canv.setFillColor(black)
        self._outline()
        self._name_beams()
        self._mark_ends()

    def _x(self, position_mm: int) -> float:
        """Where a position in the form is drawn. One outside this strip is at its edge."""
        share = (position_mm - self.span.start) / len(self.span)
        return self.width * min(max(share, 0), 1)

    def _fill(self, start_mm: int, end_mm: int, colour: Color) -> None:
        left = self._x(start_mm)
        right = self._x(end_mm)
        if right > left:
            self.canv.setFillColor(colour)
            self.canv.rect(left, BAR_BOTTOM, right - left, BAR_HEIGHT, stroke=False, fill=True)

    def _outline(self) -> None:
        """Open where the form runs on, as a line there would look like a separator."""
        lines: list[tuple[float, float, float, float]] = [
            (0, BAR_BOTTOM, self.width, BAR_BOTTOM),
            (0, BAR_TOP, self.width, BAR_TOP),
        ]
        for end_mm in (0, self.capacity_mm):
            if self.span.start <= end_mm <= self.span.stop:
                x = self._x(end_mm)
                lines.append((x, BAR_BOTTOM, x, BAR_TOP))

        self.canv.setLineWidth(0.6)
        self.canv.lines(lines)

    def _name_beams(self) -> None:
        """Each beam's number over its length, where they fit. The table has them all."""
        NUMBER.use(self.canv)
        for number, beam in self.beams:
            self._write_on(beam, str(number), NUMBER, rise=10.5)

        FIGURE.use(self.canv)
        for _number, beam in self.beams:
            self._write_on(beam, metres(beam.run.length_mm), FIGURE, rise=2.5)

    def _write_on(self, beam: Beam, text: str, pen: Pen, rise: float) -> None:
        left = self._x(beam.start_mm)
        right = self._x(beam.end_mm)
        if pen.width(text) + 3 <= right - left:
            self.canv.drawCentredString((left + right) / 2, BAR_BOTTOM + rise, text)

    def _mark_ends(self) -> None:
        """A line at each beam's end, with its position unless that would touch the one before."""
        canvas = self.canv
        FIGURE.use(canvas)

        free_from = 0.0
        if self.span.start == 0:
            canvas.drawString(0, FIGURES_AT, "0")
            free_from = FIGURE.width("0  ")

        for _number, beam in self.beams:
            if beam.end_mm > self.span.stop:
                break

            x = self._x(beam.end_mm)
            text = metres(beam.end_mm)
            text_width = FIGURE.width(text)
            left = max(0, min(x - text_width / 2, self.width - text_width))

            line_bottom = BAR_BOTTOM
            if left >= free_from:
                canvas.drawString(left, FIGURES_AT, text)
                free_from = left + FIGURE.width(f"{text}  ")
                line_bottom -= 4  # the line points at its figure

            beam_width = x - self._x(beam.start_mm)
            canvas.setLineWidth(min(1.5, beam_width / 4))
            canvas.line(x, line_bottom, x, BAR_TOP)
