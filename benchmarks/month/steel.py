"""Cut the trusses of a played month, day by day, each from the rack that the day before left."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from planner.engine import (
    Bar,
    Cut,
    Offcut,
    Piece,
    PieceCount,
    SteelList,
    measure_cuts,
    verify_cuts,
)
from planner.engine.solver import cut

BAR = Bar("bar", 12_000)
KERF_MM = 3
MIN_OFFCUT_MM = 1500  # the shortest beam that is ordered

Cutter = Callable[[SteelList], Sequence[Cut]]
Lengths = Counter[int]  # how many there are of each


@dataclass
class SteelTally:
    pieces_mm: int = 0
    bought_mm: int = 0
    scrap_mm: int = 0
    largest_rack: int = 0  # in offcuts, of all kinds together
    racks: dict[str, Lengths] = field(default_factory=dict)  # by section

    @property
    def on_racks(self) -> int:
        return sum(rack.total() for rack in self.racks.values())


def cut_a_month(days: Sequence[dict[str, Lengths]], cutter: Cutter) -> SteelTally:
    """Each day has the lengths cast of each section."""
    tally = SteelTally()
    for day in days:
        for section, pieces in day.items():
            _cut_a_list(pieces, tally.racks.setdefault(section, Counter()), cutter, tally)
        tally.largest_rack = max(tally.largest_rack, tally.on_racks)
    return tally


def _cut_a_list(pieces: Lengths, rack: Lengths, cutter: Cutter, tally: SteelTally) -> None:
    steel = SteelList(
        bars=(BAR,),
        pieces=tuple(Piece(str(length), length, count) for length, count in pieces.items()),
        offcuts=tuple(Offcut(str(length), length, count) for length, count in (+rack).items()),
        kerf_mm=KERF_MM,
        min_offcut_mm=MIN_OFFCUT_MM,
    )
    cuts = cutter(steel)
    verify_cuts(steel, cuts)

    figures = measure_cuts(steel, cuts)
    tally.pieces_mm += sum(length * count for length, count in pieces.items())
    tally.bought_mm += figures.new_mm
    tally.scrap_mm += figures.scrap_mm

    rack.update(figures.offcuts_made)
    for each in cuts:
        if each.source != BAR.id:
            rack[int(each.source)] -= each.times


def least_new_steel(steel: SteelList) -> Sequence[Cut]:
    return cut(steel).cuts


def first_fit_decreasing(steel: SteelList) -> Sequence[Cut]:
    """The longest piece first, into the first offcut or begun bar that has room for it."""
    offcuts = sorted(steel.offcuts, key=lambda offcut: offcut.length_mm)
    sources = [offcut.id for offcut in offcuts for _ in range(offcut.quantity)]
    free_mm = [steel.source_by_id[source].length_mm for source in sources]
    contents: list[Counter[str]] = [Counter() for _ in sources]

    for piece in sorted(steel.pieces, key=lambda piece: -piece.length_mm):
        for _ in range(piece.quantity):
            if max(free_mm, default=0) < piece.length_mm:
                sources.append(BAR.id)
                free_mm.append(BAR.length_mm)
                contents.append(Counter())

            place = next(place for place, free in enumerate(free_mm) if free >= piece.length_mm)
            free_mm[place] -= piece.length_mm + steel.kerf_mm
            contents[place][piece.id] += 1

    return [
        Cut(source, 1, tuple(PieceCount(*each) for each in content.items()))
        for source, content in zip(sources, contents, strict=True)
        if content
    ]


CUTTERS: dict[str, Cutter] = {
    "least new steel": least_new_steel,
    "first-fit-decreasing": first_fit_decreasing,
}
