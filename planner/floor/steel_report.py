"""The steel that was used and scrapped over a period, for each kind."""

from dataclasses import dataclass
from datetime import date

from django.db.models import BigIntegerField, F, Sum
from django.db.models.functions import Cast

from orders.models import SteelKind
from planner.common.quantities import percent_of
from planner.production.models import Cutting, RackChange


@dataclass
class SteelUse:
    """New + taken = pieces + kept + scrap."""

    kind: SteelKind
    new_bars: int = 0
    new_mm: int = 0
    taken_mm: int = 0
    kept_mm: int = 0
    scrap_mm: int = 0
    counted_mm: int = 0  # what counts of the rack found, or if negative missed

    @property
    def pieces_mm(self) -> int:
        return self.new_mm + self.taken_mm - self.kept_mm - self.scrap_mm

    @property
    def scrap_share(self) -> float | None:
        """Of the steel that was used up, which leaves out what went back on the rack."""
        return percent_of(self.scrap_mm, self.pieces_mm + self.scrap_mm)


def steel_use(first: date, last: date) -> list[SteelUse]:
    """The kinds that were cut or counted in the period."""
    kinds = SteelKind.objects.in_bulk()
    found = {}

    cuttings = Cutting.objects.filter(cut_on__range=(first, last)).order_by().values_list("kind")
    sums = [Sum(name) for name in ("new_bars", "new_mm", "taken_mm", "kept_mm", "scrap_mm")]
    for kind_id, *figures in cuttings.annotate(*sums):
        found[kind_id] = SteelUse(kinds[kind_id], *figures)

    counts = RackChange.objects.filter(cutting=None, date__range=(first, last)).values_list("kind")
    length = Cast("change", BigIntegerField()) * F("length_mm")
    for kind_id, counted_mm in counts.annotate(counted_mm=Sum(length)):
        found.setdefault(kind_id, SteelUse(kinds[kind_id])).counted_mm = counted_mm

    return sorted(found.values(), key=lambda use: use.kind.place)
