"""The rack of offcuts: what is on it, and counting it."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from django.db.models import Sum
from django.utils import timezone

from orders.models import SteelKind
from planner.common import history
from planner.common.history import Actor
from planner.common.lengths import in_metres
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.production.models import RackChange
from planner.production.patterns import Lengths


def offcuts() -> dict[int, Lengths]:
    """What is on the rack, by kind id."""
    sums = RackChange.objects.values_list("kind", "length_mm").annotate(number=Sum("change"))

    found: dict[int, Lengths] = defaultdict(Counter)
    for kind_id, length_mm, number in sums.filter(number__gt=0):
        found[kind_id][length_mm] = number
    return found


@factory_lock()
def count(user: Actor, kind: SteelKind, counted: Mapping[int, int]) -> None:
    """Set how many offcuts there are of these lengths. Other lengths stay as they are."""
    before = offcuts()[kind.pk]
    differing = {mm: number for mm, number in counted.items() if number != before[mm]}
    if not differing:
        return

    today = timezone.localdate()
    RackChange.objects.bulk_create(
        RackChange(kind=kind, length_mm=length_mm, change=number - before[length_mm], date=today)
        for length_mm, number in differing.items()
    )

    expected = {length_mm: before[length_mm] for length_mm in differing}
    history.log(user, kind, Change.Action.COUNTED, facts(expected), facts(differing))


def facts(lengths: Mapping[int, int]) -> history.Facts:
    """Numbers of pieces or offcuts for the history, as text in no particular language."""
    longest_first = sorted(lengths, reverse=True)
    return {f"{in_metres(length_mm)} m": str(lengths[length_mm]) for length_mm in longest_first}
