"""Fonts, and any text made printable and made to fit. It is never read as markup."""

import unicodedata
from bisect import bisect
from itertools import accumulate
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

FONTS = Path(__file__).with_name("fonts")
REGULAR = TTFont("DejaVu", FONTS / "DejaVuSansCondensed.ttf")
BOLD = TTFont("DejaVu-Bold", FONTS / "DejaVuSansCondensed-Bold.ttf")
pdfmetrics.registerFont(REGULAR)
pdfmetrics.registerFont(BOLD)

# Hold this to write a PDF: a font has one read position, which all threads share.
PRESS = Lock()

SMALLEST_SIZE = 6


class Pen(NamedTuple):
    """A font at one size."""

    font: TTFont
    size: float

    def width(self, text: str) -> float:
        return self.font.stringWidth(text, self.size)

    def use(self, canvas: Canvas) -> None:
        canvas.setFont(self.font.fontName, self.size)

    def printable(self, text: str) -> str:
        """One line, with a visible sign for each character that cannot be printed."""
        line = unicodedata.normalize("NFC", " ".join(text.split()))
        return "".join(c if self._prints(c) else "\N{REPLACEMENT CHARACTER}" for c in line)

    def wrap(self, text: str, width: float) -> list[str]:
        """All of the text, in lines. A word is broken only if it is wider than a line."""
        lines = []
        rest = self.printable(text)
        while self.width(rest) > width:
            most = max(1, self._fitting(rest, width))
            last_space = rest.rfind(" ", 0, most + 1)
            cut = last_space if last_space > 0 else most

            lines.append(rest[:cut])
            rest = rest[cut:].lstrip()

        return [*lines, rest]

    def write(
        self, canvas: Canvas, x: float, y: float, text: str, width: float, *, right: bool = False
    ) -> None:
        """One line within x and x + width: smaller if it must be, and only then cut short."""
        pen, line = self._squeezed(self.printable(text), width)
        if right:
            x = x + width - pen.width(line)

        pen.use(canvas)
        canvas.drawString(x, y, line)

    def _squeezed(self, line: str, width: float) -> tuple["Pen", str]:
        """The pen to write with, and as much of the line as then fits."""
        natural_width = self.width(line)
        if natural_width <= width:
            return self, line

        size = self.size * width / natural_width
        if size >= SMALLEST_SIZE:
            return Pen(self.font, size), line

        smallest = Pen(self.font, SMALLEST_SIZE)
        kept = smallest._fitting(line, width - smallest.width("…"))
        return smallest, line[:kept] + "…"

    def _fitting(self, text: str, width: float) -> int:
        """How many of the first characters fit."""
        right_edges = list(accumulate(self.width(character) for character in text))
        return bisect(right_edges, width)

    def _prints(self, character: str) -> bool:
        # The font has Hebrew and Arabic letters, but words in them would come out backwards.
        right_to_left = unicodedata.bidirectional(character) in ("R", "AL")
        return ord(character) in self.font.face.charToGlyph and not right_to_left
