"""The cell styles that Excel's three formats share, and what they make of a stored value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from orders.importing.files.workbooks import number_formats
from orders.importing.files.workbooks.raw_sheet import UNKNOWN_ERROR, Formatted, TextRun, Value

_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


class Style(NamedTuple):
    number_format: str = ""
    is_struck: bool = False


@dataclass
class Styles:
    """A workbook's styles and fonts, by their numbers. One that is not there is plain."""

    counts_from_1904: bool = False
    struck_fonts: set[int] = field(default_factory=set)
    cell_styles: list[Style] = field(default_factory=list)

    def add(self, format_id: int, font: int, own_formats: Mapping[int, str]) -> None:
        code = own_formats.get(format_id) or number_formats.built_in(format_id)
        self.cell_styles.append(Style(code, is_struck=font in self.struck_fonts))

    def __getitem__(self, index: int) -> Style:
        return self.cell_styles[index] if 0 <= index < len(self.cell_styles) else Style()

    def number(self, stored: float, style: Style) -> Value:
        """A stored number is a date if its format shows one."""
        code = style.number_format
        if not number_formats.is_date(code):
            text = number_formats.show_number(stored, code)
            return Formatted(stored, text) if text else stored

        if not 0 <= stored < number_formats.DAYS_TO_YEAR_9999:
            return "#####"
        if stored < 1:  # a time of day, which must not pass for a length
            return str(timedelta(days=stored))

        day_zero = date(1904, 1, 1) if self.counts_from_1904 else date(1899, 12, 30)
        return formatted_date(day_zero + timedelta(days=stored), style)

    def runs(self, text: str, font_changes: Sequence[tuple[int, int]]) -> list[TextRun]:
        """Cut a text at each place where its font changes to another."""
        starts = [start for start, _font in font_changes]
        ends = [*starts, len(text)]

        runs = [TextRun(text[: ends[0]])]
        for (start, font), end in zip(font_changes, ends[1:], strict=True):
            runs.append(TextRun(text[start:end], is_struck=font in self.struck_fonts))
        return runs


def formatted_date(day: date, style: Style) -> Value:
    text = number_formats.show_date(day, style.number_format)
    return Formatted(day, text) if text else day


def with_affixes(runs: Sequence[TextRun], style: Style) -> Sequence[TextRun]:
    """A text as its format displays it: `"PO-"@` puts “PO-” before it."""
    before, after = number_formats.text_affixes(style.number_format)
    if (before or after) and any(run.text for run in runs):
        return [TextRun(before), *runs, TextRun(after)]
    return runs


def error_text(code: int) -> str:
    return _ERRORS.get(code, UNKNOWN_ERROR)
