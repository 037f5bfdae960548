"""How bars of steel are cut, in a cutting plan and in the record alike."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

from django.utils.formats import get_format

from planner.common.lengths import metres

# How many pieces or offcuts there are of each length, in millimetres.
Lengths = Counter[int]
StoredLengths = list[list[int]]  # [length, how many], longest first


def to_stored(lengths: Mapping[int, int]) -> StoredLengths:
    """For a JSON column, whose keys could not be numbers."""
    return [[length_mm, lengths[length_mm]] for length_mm in sorted(lengths, reverse=True)]


def from_stored(stored: StoredLengths) -> Lengths:
    return _tally(stored)


def total_mm(lengths: Mapping[int, int]) -> int:
    return sum(length_mm * number for length_mm, number in lengths.items())


def in_words(lengths: Mapping[int, int]) -> str:
    """Such as "2 × 3.10 m, 1 × 1.20 m" or, where the comma is decimal, with semicolons."""
    parts = [f"{number} × {metres(length_mm)} m" for length_mm, number in to_stored(lengths)]
    between = "; " if get_format("DECIMAL_SEPARATOR") == "," else ", "
    return between.join(parts)


class PieceRun(NamedTuple):
    """Equal pieces next to each other in a bar."""

    start_mm: int
    step_mm: int  # a piece and its kerf
    length_mm: int
    number: int


@dataclass(frozen=True)
class Pattern:
    """Equal bars that are all cut alike. The pieces and the remainder are those of one bar."""

    bar_mm: int
    from_rack: bool
    times: int
    pieces: StoredLengths
    kerf_mm: int
    remainder_mm: int  # after the last kerf
    keep: bool  # whether the remainder goes on the rack

    def runs(self) -> Iterator[PieceRun]:
        start_mm = 0
        for length_mm, number in self.pieces:
            step_mm = length_mm + self.kerf_mm
            yield PieceRun(start_mm, step_mm, length_mm, number)
            start_mm += number * step_mm


@dataclass(frozen=True)
class Patterns:
    """All the bars of one kind that are cut at one go, and what they add up to."""

    groups: tuple[Pattern, ...]

    @classmethod
    def from_stored(cls, stored: Iterable[dict[str, Any]]) -> Self:
        return cls(tuple(Pattern(**fields) for fields in stored))

    def to_stored(self) -> list[dict[str, Any]]:
        return [asdict(pattern) for pattern in self.groups]

    @property
    def longest_mm(self) -> int:
        return max(pattern.bar_mm for pattern in self.groups)

    @property
    def new_bars(self) -> Lengths:
        return _tally((each.bar_mm, each.times) for each in self.groups if not each.from_rack)

    @property
    def taken(self) -> Lengths:
        """The offcuts that come off the rack."""
        return _tally((each.bar_mm, each.times) for each in self.groups if each.from_rack)

    @property
    def kept(self) -> Lengths:
        """The offcuts that go on the rack."""
        return _tally((each.remainder_mm, each.times) for each in self.groups if each.keep)

    @property
    def pieces(self) -> Lengths:
        pieces: Lengths = Counter()
        for pattern in self.groups:
            for length_mm, number in pattern.pieces:
                pieces[length_mm] += number * pattern.times
        return pieces

    @property
    def scrap_mm(self) -> int:
        """The remainders that are not kept, and the kerfs."""
        used_mm = total_mm(self.new_bars) + total_mm(self.taken)
        return used_mm - total_mm(self.pieces) - total_mm(self.kept)


def _tally(lengths: Iterable[Sequence[int]]) -> Lengths:
    tally: Lengths = Counter()
    for length_mm, number in lengths:
        tally[length_mm] += number
    return tally
