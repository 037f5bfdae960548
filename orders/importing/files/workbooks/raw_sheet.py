"""A worksheet as a reader finds it: its filled cells only. Rows and columns count from 0."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

TOO_LARGE = 3  # the program's exit status; that of any uncaught exception is 1

# These stand in a cell as a spreadsheet's own errors do.
UNCALCULATED = "#UNCALCULATED"
UNKNOWN_ERROR = "#ERROR!"


class Formatted(NamedTuple):
    """A number or a date, and the text that its cell displays."""

    value: float | date
    text: str


class TextRun(NamedTuple):
    """A stretch of text in one font. Without a font of its own, it is struck if its cell is."""

    text: str
    is_struck: bool | None = None


class Merge(NamedTuple):
    """A range of merged cells, with both its ends."""

    top: int
    bottom: int
    left: int
    right: int


Value = str | bool | float | date | Formatted


class TooLarge(Exception):
    pass


@dataclass
class Budget:
    """What a workbook may still hold. All its sheets draw on it."""

    rows: int
    columns: int
    cells: int


@dataclass
class RawSheet:
    name: str
    budget: Budget
    is_hidden: bool = False
    is_filtered: bool = False
    awaits_calculation: bool = False  # the file asks to be calculated when it is opened
    height: int = 0
    rows: dict[int, dict[int, Value]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    merged: set[tuple[int, int]] = field(default_factory=set)  # the copies that merges made

    # These wait for `finish`.
    merges: list[Merge] = field(default_factory=list)
    # Formulas that store 0 or an empty text, as those of programs that cannot calculate do.
    blank_formulas: list[tuple[int, int]] = field(default_factory=list)

    def put(self, row: int, column: int, value: Value, is_struck: bool = False) -> None:
        if value == "":
            return
        if row < 0 or column < 0:
            raise ValueError("a cell lies outside the sheet")

        if row >= self.height:
            self.budget.rows -= row + 1 - self.height
            self.height = row + 1
        self.budget.cells -= 1
        if self.budget.rows < 0 or self.budget.cells < 0 or column >= self.budget.columns:
            raise TooLarge

        self.rows.setdefault(row, {})[column] = value
        if is_struck:
            self.struck.add((row, column))

    def put_text(self, row: int, column: int, runs: Sequence[TextRun], is_struck: bool) -> None:
        """Where only a part is struck through, the rest is its correction."""
        standing = ""
        for run in runs:
            is_run_struck = is_struck if run.is_struck is None else run.is_struck
            if not is_run_struck:
                standing += run.text

        if standing.strip():
            self.put(row, column, standing)
        else:
            whole = "".join(run.text for run in runs)
            self.put(row, column, whole, is_struck=whole != standing)

    def finish(self) -> None:
        """Apply what a file may say only after its cells."""
        if self.awaits_calculation:
            for row, column in self.blank_formulas:
                self.put(row, column, UNCALCULATED)

        for merge in self.merges:
            self._merge(merge)

    def _merge(self, merge: Merge) -> None:
        """Drop what the range covers, and copy its first cell to each row that holds anything."""
        first = (merge.top, merge.left)
        value = self.rows.get(merge.top, {}).get(merge.left, "")
        is_struck = first in self.struck

        for row in range(merge.top, min(merge.bottom + 1, self.height)):
            cells = self.rows.get(row, {})
            for column in list(cells):
                if merge.left <= column <= merge.right and (row, column) != first:
                    del cells[column]
                    self.struck.discard((row, column))

            if cells and row != merge.top:
                self.put(row, merge.left, value, is_struck)
                self.merged.add((row, merge.left))
