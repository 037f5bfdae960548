"""A filled form, drawn to scale in black and white."""

from collections.abc import Callable
from itertools import pairwise
from math import ceil

from reportlab.lib.colors import Color, black
from reportlab.platypus import Flowable

from planner.floor.sheets.lettering import BOLD, REGULAR, Pen
from planner.plans.layouts import Beam, Layout

LONGEST_STRIP_MM = 20_000  # so that a beam of 1.2 m still has room for its figures
FIGURES_AT, BAR_BOTTOM, BAR_HEIGHT = 4, 15, 19
BAR_TOP = BAR_BOTTOM + BAR_HEIGHT
NUMBER, FIGURE = Pen(BOLD, 8), Pen(REGULAR, 7.5)
UNUSED = Color(0.75, 0.75, 0.75)

Metres = Callable[[int], str]


def strips(layout: Layout, width: float, metres: Metres) -> list["Strip"]:
    """A long form runs on over several equal strips, like a text over lines."""
    beams, capacity_mm = list(layout.beams()), layout.pour.form.capacity_mm
    count = ceil(capacity_mm / LONGEST_STRIP_MM)
    edges = [capacity_mm * part // count for part in range(count + 1)]
    return [Strip(beams, range(*span), capacity_mm, width, metres) for span in pairwise(edges)]


class Strip(Flowable):
    """Beams are white, separators black and unused length grey. Below are the beams' ends."""

    def __init__(
        self, beams: list[Beam], span: range, capacity_mm: int, width: float, metres: Metres
    ) -> None:
        super().__init__()
        self.width, self.height = width, BAR_TOP
        self.span, self.capacity_mm, self.metres = span, capacity_mm, metres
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
        return self.width * min(max((position_mm - self.span.start) / len(self.span), 0), 1)

    def _fill(self, start_mm: int, end_mm: int, colour: Color) -> None:
        left, right = self._x(start_mm), self._x(end_mm)
        if right > left:
            self.canv.setFillColor(colour)
            self.canv.rect(left, BAR_BOTTOM, right - left, BAR_HEIGHT, stroke=False, fill=True)

    def _outline(self) -> None:
        """Open where the form runs on, as a line there would look like a separator."""
        sides = [(0, y, self.width, y) for y in (BAR_BOTTOM, BAR_TOP)]
        ends = [end for end in (0, self.capacity_mm) if self.span.start <= end <= self.span.stop]
        self.canv.setLineWidth(0.6)
        self.canv.lines(sides + [(x, BAR_BOTTOM, x, BAR_TOP) for x in map(self._x, ends)])

    def _name_beams(self) -> None:
        """Each beam's number over its length, where they fit. The table has them all."""
        numbers = [(beam, str(number)) for number, beam in self.beams]
        lengths = [(beam, self.metres(beam.run.length_mm)) for _, beam in self.beams]
        for pen, rise, texts in ((NUMBER, 10.5, numbers), (FIGURE, 2.5, lengths)):
            pen.use(self.canv)
            for beam, text in texts:
                left, right = self._x(beam.start_mm), self._x(beam.end_mm)
                if pen.width(text) + 3 <= right - left:
                    self.canv.drawCentredString((left + right) / 2, BAR_BOTTOM + rise, text)

    def _mark_ends(self) -> None:
        """A line at each beam's end, with its position unless that would touch the one before."""
        canvas, free = self.canv, 0.0
        FIGURE.use(canvas)
        if self.span.start == 0:
            canvas.drawString(0, FIGURES_AT, "0")
            free = FIGURE.width("0  ")
        for _, beam in self.beams:
            if beam.end_mm > self.span.stop:
                break
            x, text = self._x(beam.end_mm), self.metres(beam.end_mm)
            left = max(0, min(x - FIGURE.width(text) / 2, self.width - FIGURE.width(text)))
            if labelled := left >= free:
                canvas.drawString(left, FIGURES_AT, text)
                free = left + FIGURE.width(f"{text}  ")
            canvas.setLineWidth(min(1.5, (x - self._x(beam.start_mm)) / 4))
            canvas.line(x, BAR_BOTTOM - 4 * labelled, x, BAR_TOP)
