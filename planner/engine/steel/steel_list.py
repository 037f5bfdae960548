"""What is to be cut of one kind of steel, and the answer. Lengths are whole millimetres."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from .. import limits
from ..checks import check_id, check_number, check_size, check_unique
from ..messages import Message
from ..plan import WITH_A_PLAN, Status


@dataclass(frozen=True)
class Bar:
    """A length in which the steel is bought. There are as many as are needed."""

    id: str
    length_mm: int

    def __post_init__(self) -> None:
        _check_steel(self)


@dataclass(frozen=True)
class Offcut:
    """Equal lengths on the rack, which cost nothing."""

    id: str
    length_mm: int
    quantity: int

    def __post_init__(self) -> None:
        _check_steel(self)
        check_number("quantity", self.quantity, 0, limits.MAX_BEAMS)


@dataclass(frozen=True)
class Piece:
    """A number of equal pieces that must be cut."""

    id: str
    length_mm: int
    quantity: int

    def __post_init__(self) -> None:
        _check_steel(self)
        check_number("quantity", self.quantity, 0, limits.MAX_BEAMS)


class PieceCount(NamedTuple):
    piece: str
    count: int  # type: ignore[assignment]  # hides tuple.count


@dataclass(frozen=True)
class Cut:
    """So many bars or offcuts, all cut in the same way."""

    source: str  # the id of a bar or of an offcut
    times: int
    pieces: tuple[PieceCount, ...]  # from each


@dataclass(frozen=True)
class SteelList:
    """The pieces, and what they may be cut from. It checks itself when it is made."""

    bars: tuple[Bar, ...]
    pieces: tuple[Piece, ...]
    offcuts: tuple[Offcut, ...] = ()
    kerf_mm: int = 0  # what the saw takes
    min_offcut_mm: int | None = None  # None: every remainder is scrap

    def __post_init__(self) -> None:
        check_size("bars", len(self.bars), limits.MAX_BAR_LENGTHS)
        check_size("offcuts", len(self.offcuts), limits.MAX_DEMANDS)
        check_size("pieces", len(self.pieces), limits.MAX_DEMANDS)

        quantity = sum(piece.quantity for piece in self.pieces)
        check_size("pieces.quantity", quantity, limits.MAX_BEAMS)

        # A cut names bars and offcuts alike, so they may not share an id.
        bar_ids = [bar.id for bar in self.bars]
        check_unique("bars", bar_ids)
        check_unique("offcuts", bar_ids + [offcut.id for offcut in self.offcuts])
        check_unique("pieces", [piece.id for piece in self.pieces])

        check_number("kerf_mm", self.kerf_mm, 0, limits.MAX_LENGTH_MM)
        if self.min_offcut_mm is not None:
            check_number("min_offcut_mm", self.min_offcut_mm, 0, limits.MAX_LENGTH_MM)

    @cached_property
    def source_by_id(self) -> Mapping[str, Bar | Offcut]:
        bars = {bar.id: bar for bar in self.bars}
        offcuts = {offcut.id: offcut for offcut in self.offcuts}
        return bars | offcuts

    @cached_property
    def piece_by_id(self) -> Mapping[str, Piece]:
        return {piece.id: piece for piece in self.pieces}

    def remainder_of(self, cut: Cut) -> int:
        """What is left of each of the cut's bars after the last kerf."""
        remainder = self.source_by_id[cut.source].length_mm
        for piece_id, count in cut.pieces:
            remainder -= (self.piece_by_id[piece_id].length_mm + self.kerf_mm) * count

        return max(0, remainder)

    def is_worth_keeping(self, length_mm: int) -> bool:
        """Whether a remainder of this length goes on the rack."""
        if self.min_offcut_mm is None:
            return False
        return length_mm > 0 and length_mm >= self.min_offcut_mm


@dataclass(frozen=True)
class CuttingPlan:
    status: Status
    cuts: tuple[Cut, ...] = ()
    bounds: Mapping[str, int] = field(default_factory=dict)  # no cuts take less than its `new_mm`
    seconds: float = 0.0
    reason: Message | None = None  # why there are no cuts

    @property
    def found(self) -> bool:
        return self.status in WITH_A_PLAN


def _check_steel(steel: Bar | Offcut | Piece) -> None:
    check_id("id", steel.id)
    check_number("length_mm", steel.length_mm, 1, limits.MAX_LENGTH_MM)
