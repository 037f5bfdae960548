"""Find tables that only add up the others, and would double an order if they were read."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby

from django.utils.translation import gettext as _

from orders.importing.results import Line, Reading
from planner.common.names import name_key

BeamCounts = Counter[int]  # by length alone: a summary often names no section


def leave_out_summaries(reading: Reading) -> None:
    """Drop the tables titled as summaries, unless they are all that the file has of an order."""
    details = [line for line in reading.lines if not line.part.is_summary]
    if not details or len(details) == len(reading.lines):
        return

    details_by_name = _by_name(details)
    groups = [details, *details_by_name.values()]
    group_counts = {frozenset(_count_beams(lines).items()) for lines in groups}

    kept: list[Line] = []
    since_last_summary: list[Line] = []
    for lines in _split_into_parts(reading.lines):
        part = lines[0].part
        if not part.is_summary or not _owners(lines) <= details_by_name.keys():
            kept += lines
            since_last_summary += lines
            continue

        beams = _count_beams(lines)
        if frozenset(beams.items()) in group_counts or beams == _count_beams(since_last_summary):
            note = _("this summary of the other lines is left out, with the rows below it.")
            reading.remark(note, part.place)
        else:
            cause = _("this summary is left out, but it does not add up to the other lines.")
            reading.doubt(cause, part.place)
        since_last_summary = []

    reading.lines = kept


def refuse_untitled_summaries(reading: Reading) -> None:
    """Ask about a table that has the same beams as the rest of its order, in less detail."""
    parts = _split_into_parts(reading.lines)
    if len(parts) == 1:
        return

    by_owner = {"": reading.lines} | _by_name(reading.lines)
    beams_by_owner = {owner: _count_beams(lines) for owner, lines in by_owner.items()}
    detail_by_owner = {owner: _detail(lines) for owner, lines in by_owner.items()}

    for lines in parts:
        owner = name_key(lines[0].order or lines[0].customer)
        all_beams = beams_by_owner[owner]
        beams = _count_beams(lines)

        is_half = len(all_beams) == len(beams) and all_beams == beams + beams
        if is_half and 2 * _detail(lines) < detail_by_owner[owner]:
            cause = _("this table has the same beams as the others together. Is it their summary?")
            reading.refuse(cause, lines[0].part.place, asks="again")


def _split_into_parts(lines: list[Line]) -> list[list[Line]]:
    return [list(group) for _part, group in groupby(lines, key=lambda line: line.part)]


def _count_beams(lines: Iterable[Line]) -> BeamCounts:
    beams: BeamCounts = Counter()
    for line in lines:
        beams[line.length_mm] += line.quantity
    return beams


def _detail(lines: list[Line]) -> int:
    """How much the lines say: a summary has fewer of them, and fewer marks."""
    marked = [line for line in lines if line.mark]
    return len(lines) + len(marked)


def _owners(lines: list[Line]) -> set[str]:
    """The keys of the lines' orders or, where they have no number, of their customers."""
    names = {line.order or line.customer for line in lines}
    return {name_key(name) for name in names if name}


def _by_name(lines: list[Line]) -> dict[str, list[Line]]:
    """The lines of each order, customer and section, by the key of its name."""
    by_spelling: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        for name in {line.order, line.customer, line.section} - {""}:
            by_spelling[name].append(line)

    by_key: dict[str, list[Line]] = defaultdict(list)
    for name, group in by_spelling.items():
        by_key[name_key(name)] += group
    return by_key
