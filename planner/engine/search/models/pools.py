"""Group equal forms, so that a model counts their pours and does not choose among them."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

from ...problem import Form, Section
from ..calendar import Calendar
from ..workload import Workload
from .span import Span


@dataclass(frozen=True, eq=False)
class Pool:
    """Forms that the model does not tell apart."""

    capacity_mm: int
    forms: list[Form]


class Start(NamedTuple):
    """The pours of one section that start in one pool on one day. A variable counts them."""

    day: int
    section: Section
    pool: Pool

    @property
    def ready_day(self) -> int:
        return self.day + self.section.cure_days - 1

    @property
    def days(self) -> range:
        """The days on which the pours hold their forms."""
        return range(self.day, self.day + self.section.cure_days)

    @property
    def room(self) -> int:
        return self.pool.capacity_mm + self.section.gap_mm


def pool_forms(
    work: Workload, calendar: Calendar, span: Span, max_told_apart: int, singled_out: Container[str]
) -> list[Pool]:
    """Pool the forms that have the same capacity and sections, and the same blocked days.

    Blocked days are left out of that where they make no difference, or hardly any. Pooling more
    forms only allows more, so the model's bounds still hold. A form that is `singled_out` is a pool
    by itself.
    """
    pools = []
    alike = defaultdict(list)
    for form in work.forms:
        if form.id in singled_out:
            pools.append(Pool(form.capacity_mm, [form]))
            continue

        sections = tuple(section for section in work.lines if form.accepts(section.id))
        alike[form.capacity_mm, sections].append(form)

    for (capacity_mm, sections), forms in alike.items():
        cures = {section.cure_days for section in sections}
        if not _blocked_days_matter(cures, are_many=len(forms) > max_told_apart):
            pools.append(Pool(capacity_mm, forms))
            continue

        days = range(span.days[0], span.days[-1] + max(cures))
        by_blocked_days = defaultdict(list)
        for form in forms:
            blocked = frozenset(day for day in calendar.blocked[form.id] if day in days)
            by_blocked_days[blocked].append(form)
        pools += [Pool(capacity_mm, group) for group in by_blocked_days.values()]

    return pools


def _blocked_days_matter(cures: set[int], are_many: bool) -> bool:
    """Whether it matters which of some equal forms are blocked, and not only how many."""
    if max(cures, default=1) == 1:
        return False  # no pour can last into a blocked day
    if 1 in cures:
        return not are_many  # many forms can nearly always fill an odd day with a one-day pour
    return True
