"""The rules of cutting, and the figures of some cuts. Nothing here is shared with the search."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..messages import gettext_noop, say
from ..verify import InvalidPlan
from .steel_list import Bar, Cut, SteelList


@dataclass(frozen=True)
class CutFigures:
    new_mm: int  # the length of the bars taken
    scrap_mm: int  # of the remainders that are too short to keep, without the kerfs
    bars: int
    offcuts_taken: int
    offcuts_made: Mapping[int, int]  # how many of each length


def verify_cuts(steel: SteelList, cuts: Sequence[Cut]) -> None:
    """Raise InvalidPlan unless the cuts give exactly the list's pieces, from steel that exists."""
    for cut in cuts:
        _check_names_and_counts(steel, cut)
        _check_fit(steel, cut)

    _check_pieces(steel, cuts)
    _check_offcuts(steel, cuts)


def measure_cuts(steel: SteelList, cuts: Sequence[Cut]) -> CutFigures:
    new_mm = 0
    bars = 0
    offcuts_taken = 0
    scrap_mm = 0
    offcuts_made: Counter[int] = Counter()

    for cut in cuts:
        source = steel.source_by_id[cut.source]
        if isinstance(source, Bar):
            new_mm += source.length_mm * cut.times
            bars += cut.times
        else:
            offcuts_taken += cut.times

        remainder = steel.remainder_of(cut)
        if steel.is_worth_keeping(remainder):
            offcuts_made[remainder] += cut.times
        else:
            scrap_mm += remainder * cut.times

    return CutFigures(new_mm, scrap_mm, bars, offcuts_taken, offcuts_made)


def _check_names_and_counts(steel: SteelList, cut: Cut) -> None:
    unknown = [name for name, _ in cut.pieces if name not in steel.piece_by_id]
    if cut.source not in steel.source_by_id:
        unknown.append(cut.source)
    if unknown:
        text = gettext_noop("A cut names {name}, which is not on the steel list.")
        raise InvalidPlan(say(text, name=unknown[0]))

    fewest = min((count for _, count in cut.pieces), default=0)
    if cut.times < 1 or fewest < 1:
        text = gettext_noop("A cut from {source} gives nothing.")
        raise InvalidPlan(say(text, source=cut.source))


def _check_fit(steel: SteelList, cut: Cut) -> None:
    pieces = sum(count for _, count in cut.pieces)
    length_mm = sum(steel.piece_by_id[name].length_mm * count for name, count in cut.pieces)
    needed_mm = length_mm + (pieces - 1) * steel.kerf_mm

    excess_mm = needed_mm - steel.source_by_id[cut.source].length_mm
    if excess_mm > 0:
        text = gettext_noop("The pieces cut from {source} are {excess_mm} too long for it.")
        raise InvalidPlan(say(text, source=cut.source, excess_mm=excess_mm))


def _check_pieces(steel: SteelList, cuts: Sequence[Cut]) -> None:
    made: Counter[str] = Counter()
    for cut in cuts:
        for name, count in cut.pieces:
            made[name] += count * cut.times

    for piece in steel.pieces:
        if made[piece.id] != piece.quantity:
            text = gettext_noop("{made} of piece {piece} are cut, where {wanted} are wanted.")
            raise InvalidPlan(say(text, piece=piece.id, made=made[piece.id], wanted=piece.quantity))


def _check_offcuts(steel: SteelList, cuts: Sequence[Cut]) -> None:
    taken: Counter[str] = Counter()
    for cut in cuts:
        taken[cut.source] += cut.times

    for offcut in steel.offcuts:
        if taken[offcut.id] > offcut.quantity:
            text = gettext_noop("{taken} of offcut {offcut} are taken, and the rack has {held}.")
            raise InvalidPlan(
                say(text, offcut=offcut.id, taken=taken[offcut.id], held=offcut.quantity)
            )
