"""How bars of steel are cut, in a cutting plan and in the record alike."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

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


@dataclass(frozen=True)
class Pattern:
    """Equal bars that are all cut alike. The pieces and the remainder are those of one bar."""

    bar_mm: int
    from_rack: bool
    times: int
    pieces: StoredLengths
    remainder_mm: int  # after the last kerf
    keep: bool  # whether the remainder goes on the rack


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
