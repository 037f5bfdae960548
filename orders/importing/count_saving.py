"""Compare a stock count with the yard, and save it whole or not at all."""

from collections import Counter
from typing import NamedTuple

from django.db.models import Sum
from django.utils.translation import gettext as _

from orders import book, stock
from orders.extra_bars import ExtraBars
from orders.importing.cells import Cause
from orders.importing.results import Objection, Reading
from orders.importing.revisions import Beam
from orders.importing.saving import ImportRefused, gaps
from orders.models import BeamType, CountSheet, OrderLine, Section
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.names import name_key
from planner.common.quantities import MAX_QUANTITY


class Counted(NamedTuple):
    """One beam type: what the ledger has, and what the count found."""

    section: str
    length_mm: int
    extra_bars: ExtraBars
    held: int
    old: int
    new: int

    @property
    def change(self) -> int:
        return self.new - self.old


@factory_lock()
def save_count(user: Actor, reading: Reading) -> CountSheet:
    """Set the free stock of each beam type counted. One that is new or archived comes into use."""
    if problems := obstacles(reading):
        raise ImportRefused(problems)

    drafts = [
        book.LineDraft(row.section, row.length_mm, row.new, extra_bars=row.extra_bars)
        for row in compare(reading)
    ]
    beam_types = book.find_or_add_beam_types(drafts)
    counted = {beam_types[draft.beam].pk: draft.quantity for draft in drafts}
    return stock.count_many(user, counted)


def obstacles(reading: Reading) -> list[Objection]:
    """All that stops the count: its own problems, and sections that the factory does not have."""
    problems = [*gaps(reading), *reading.problems]

    known = set(_sections())
    for line in reading.lines:
        key = name_key(line.section)
        if key and key not in known:
            known.add(key)  # to say it once
            cause = _("there is no section “%(name)s”. An admin can add it under Sections.")
            problems.append(Objection(Cause(cause, name=line.section), line.place))

    if any(beams > MAX_QUANTITY for beams in _add_up(reading).values()):
        cause = _("The rows of one length add up to more than %(most)d beams.")
        problems.append(Objection(cause % {"most": MAX_QUANTITY}))
    return problems


def compare(reading: Reading) -> list[Counted]:
    """The beam types counted, of the sections that the factory has, in the file's order."""
    sections = _sections()
    held = _held_for_orders()
    free = _free_stock()

    rows = []
    for beam, beams in _add_up(reading).items():
        if beam.section_key in sections:
            row = Counted(
                section=sections[beam.section_key],
                length_mm=beam.length_mm,
                extra_bars=beam.extra_bars,
                held=held.get(beam, 0),
                old=free.get(beam, 0),
                new=beams,
            )
            rows.append(row)
    return rows


def _held_for_orders() -> dict[Beam, int]:
    holding = OrderLine.objects.filter(ready__gt=0).order_by()
    by_beam = holding.values_list(
        "beam_type__section__key",
        "beam_type__length_mm",
        "beam_type__extra_bars",
    )
    sums = by_beam.annotate(beams=Sum("ready"))
    return {Beam(key, length_mm, bars): beams for key, length_mm, bars, beams in sums}


def _free_stock() -> dict[Beam, int]:
    in_stock = BeamType.objects.filter(free__gt=0)
    counts = in_stock.values_list("section__key", "length_mm", "extra_bars", "free")
    return {Beam(key, length_mm, bars): beams for key, length_mm, bars, beams in counts}


def _add_up(reading: Reading) -> Counter[Beam]:
    """A beam type comes again where it lies in several stacks."""
    beams: Counter[Beam] = Counter()
    for line in reading.lines:
        if line.length_mm:
            beams[Beam.of(line)] += line.quantity
    return beams


def _sections() -> dict[str, str]:
    """The names of the sections in use, by key."""
    return dict(Section.objects.filter(archived=False).values_list("key", "name"))
