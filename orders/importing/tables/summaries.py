"""Tables that only add up the others, and would double an order if they were read."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby

from django.utils.translation import gettext as _

from orders.importing.results import Line, Reading
from planner.common.names import name_key

Beams = Counter[int]  # by length alone: a summary often names no section


def leave_out_summaries(reading: Reading) -> None:
    """Those titled as such, unless they are all that the file has of an order."""
    details = [line for line in reading.lines if not line.part.is_summary]
    if len(details) in (0, len(reading.lines)):
        return
    named = _by_name(details)
    sums = {frozenset(_beams(lines).items()) for lines in (details, *named.values())}
    kept: list[Line] = []
    start = 0  # of the lines since the last summary
    for lines in _parts(reading.lines):
        part = lines[0].part
        if not part.is_summary or not _owners(lines) <= named.keys():
            kept += lines
            continue
        if frozenset(_beams(lines).items()) in sums or _beams(lines) == _beams(kept[start:]):
            note = _("Left out as a summary of the other lines: %(place)s and the rows below.")
            reading.notes.append(note % {"place": part.place})
        else:
            cause = _("this summary is left out, but it does not add up to the other lines.")
            reading.doubt(cause, part.place)
        start = len(kept)
    reading.lines = kept


def refuse_untitled_summaries(reading: Reading) -> None:
    """A table that has in fewer words just what the rest of its order has."""
    parts = _parts(reading.lines)
    if len(parts) == 1:
        return
    scopes = {"": reading.lines, **_by_name(reading.lines)}
    sums = {name: (_beams(lines), _detail(lines)) for name, lines in scopes.items()}
    for lines in parts:
        owner = name_key(lines[0].order or lines[0].customer)
        (whole, detail), beams = sums[owner], _beams(lines)
        if len(whole) == len(beams) and whole == beams + beams and 2 * _detail(lines) < detail:
            cause = _("this table has the same beams as the others together. Is it their summary?")
            reading.refuse(cause, lines[0].part.place, "again")


def _parts(lines: list[Line]) -> list[list[Line]]:
    return [list(group) for _part, group in groupby(lines, lambda line: line.part)]


def _beams(lines: Iterable[Line]) -> Beams:
    beams: Beams = Counter()
    for line in lines:
        beams[line.length_mm] += line.quantity
    return beams


def _detail(lines: list[Line]) -> int:
    return len(lines) + sum(bool(line.mark) for line in lines)


def _owners(lines: list[Line]) -> set[str]:
    return set(map(name_key, {line.order or line.customer for line in lines} - {""}))


def _by_name(lines: list[Line]) -> dict[str, list[Line]]:
    """The lines of each order, customer and section."""
    spelled: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        for name in {line.order, line.customer, line.section} - {""}:
            spelled[name].append(line)
    named: dict[str, list[Line]] = defaultdict(list)
    for name, group in spelled.items():
        named[name_key(name)] += group
    return named
