"""Whose the beams of a casting are: their planned line's, an open order's, or free stock."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from orders.book import MOST_URGENT_FIRST
from orders.extra_bars import NO_BARS, ExtraBars
from orders.models import BeamType, Order, OrderLine, Section
from planner.production import owed
from planner.production.models import CastBatch


@dataclass(frozen=True)
class Beams:
    """Equal beams that were laid next to each other."""

    length_mm: int
    count: int
    line_id: int | None = None  # the order line that they were meant for
    for_stock: bool = False  # meant for stock, and so offered to no order
    scrapped: int = 0
    extra_bars: ExtraBars = NO_BARS


class Allocation:
    """Hands beams to the lines that lack them, and remembers what it has handed out."""

    def __init__(self, laid: Iterable[Beams], replacing: Sequence[CastBatch] = ()) -> None:
        """In a correction, the lines may take again what the batches in `replacing` gave them."""
        beams = list(laid)
        self._meant_for = OrderLine.objects.in_bulk({each.line_id for each in beams} - {None})

        beam_types = BeamType.objects.filter(length_mm__in={each.length_mm for each in beams})
        self._beam_types = {
            (kind.section_id, kind.length_mm, kind.extra_bars): kind for kind in beam_types
        }

        orders = Order.objects.filter(status=Order.Status.OPEN)
        by_urgency = orders.order_by(*MOST_URGENT_FIRST)
        rank = {pk: place for place, pk in enumerate(by_urgency.values_list("pk", flat=True))}

        self._lacking: Counter[int] = Counter()
        self._open_lines: dict[int, list[owed.Account]] = defaultdict(list)  # by beam type id
        for account in sorted(owed.accounts(orders), key=lambda line: rank[line.order_id]):
            self._lacking[account.line_id] = account.owed
            self._open_lines[account.beam_type_id].append(account)

        for batch in replacing:
            if batch.line_id:
                self._lacking[batch.line_id] += batch.good

    def batches(self, section: Section, laid: Sequence[Beams]) -> list[CastBatch]:
        """Unsaved batches for one casting, in the order in which they lie."""
        beam_types = [self._beam_type(section, beams) for beams in laid]

        # Every line gets its own beams before anyone is offered what is left over.
        shares = [self._own_share(*row) for row in zip(laid, beam_types, strict=True)]

        batches = []
        for beams, beam_type, own in zip(laid, beam_types, shares, strict=True):
            others = self._hand_out(beams, beam_type, beams.count - own.count)
            batches += [batch for batch in (own, *others) if batch.count]
        return batches

    def _own_share(self, beams: Beams, beam_type: BeamType) -> CastBatch:
        """The beams that stay with the line, or the stock, that they were meant for."""
        own = CastBatch(beam_type=beam_type, count=beams.scrapped, scrapped=beams.scrapped)
        line = self._meant_for.get(beams.line_id)
        if beams.for_stock:
            own.count = beams.count
        elif line and line.beam_type_id == beam_type.pk:
            own.line_id = line.pk
            own.count += self._take(line.pk, beams.count - beams.scrapped)
        return own

    def _hand_out(self, beams: Beams, beam_type: BeamType, spare: int) -> list[CastBatch]:
        """Offer spare beams to their own order, then to the others by urgency, then to stock."""
        if not spare:
            return []

        lines = self._open_lines[beam_type.pk]
        if meant_for := self._meant_for.get(beams.line_id):
            lines = sorted(lines, key=lambda line: line.order_id != meant_for.order_id)

        batches = []
        for line in lines:
            taken = self._take(line.line_id, spare)
            batches.append(CastBatch(beam_type=beam_type, line_id=line.line_id, count=taken))
            spare -= taken
        batches.append(CastBatch(beam_type=beam_type, count=spare))
        return batches

    def _take(self, line_id: int, offered: int) -> int:
        taken = min(offered, self._lacking[line_id])
        self._lacking[line_id] -= taken
        return taken

    def _beam_type(self, section: Section, beams: Beams) -> BeamType:
        """Beams that nobody ever ordered get a beam type, so that stock can hold them."""
        key = section.pk, beams.length_mm, beams.extra_bars
        if key not in self._beam_types:
            self._beam_types[key] = BeamType.objects.create(
                section=section, length_mm=beams.length_mm, extra_bars=beams.extra_bars
            )

        beam_type = self._beam_types[key]
        if beam_type.archived:
            beam_type.archived = False
            beam_type.save(update_fields=["archived"])
        return beam_type
