"""Why a planned pour cannot be cast as it stands, in the factory as it is now."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from enum import Enum
from typing import NamedTuple

from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders.models import Order, Section
from planner.common.dates import day_name
from planner.plans.models import Batch, Pour
from planner.plant import calendar
from planner.plant.models import Acceptance, Downtime, Form
from planner.production.models import castings_during


class Cause(Enum):
    DISPLACED = gettext_noop("Form %(form)s holds another casting during its pour of %(date)s.")
    DOWN = gettext_noop("Form %(form)s is down during its pour of %(date)s.")
    CLOSED = gettext_noop("The factory is closed on %(date)s, when %(form)s is to be poured.")
    INACTIVE = gettext_noop("Form %(form)s, to be poured on %(date)s, is no longer active.")
    TOO_LONG = gettext_noop("The beams for %(form)s on %(date)s no longer fit in it.")
    SECTION = gettext_noop("Form %(form)s no longer accepts the section of its pour of %(date)s.")
    CURING = gettext_noop("The pour in %(form)s on %(date)s now cures for longer than planned.")
    TOO_EARLY = gettext_noop(
        "The pour in %(form)s on %(date)s has an order that may not start yet."
    )


class Block(NamedTuple):
    """What stops one pour."""

    cause: Cause
    form: str
    date: date

    @property
    def displaces(self) -> bool:
        return self.cause == Cause.DISPLACED

    def __str__(self) -> str:
        return _(self.cause.value) % {"form": self.form, "date": day_name(self.date)}


def find(pours: QuerySet[Pour]) -> dict[int, Block]:
    """The blocked ones among these uncast pours, by id and in order of date."""
    rows = pours.order_by("date", "form").values_list(
        "pk", "form__form", "section__section", "date", "ready_date", "beams_mm", "beam_count"
    )
    planned = [_PlannedPour(*row) for row in rows]
    if not planned:
        return {}

    factory = _FactoryNow(pours, planned)
    blocks = {}
    for pour in planned:
        if cause := factory.cause_against(pour):
            blocks[pour.pk] = Block(cause, factory.forms[pour.form_id].name, pour.first_day)
    return blocks


def castable(pours: QuerySet[Pour]) -> QuerySet[Pour]:
    """Those of these uncast pours that nothing blocks."""
    return pours.exclude(pk__in=list(find(pours)))


def explain(blocks: Iterable[Block]) -> list[str]:
    """A sentence for the first pour that each cause stops."""
    firsts: dict[Cause, Block] = {}
    for block in blocks:
        firsts.setdefault(block.cause, block)
    return [str(block) for block in firsts.values()]


class _PlannedPour(NamedTuple):
    pk: int
    form_id: int
    section_id: int
    first_day: date
    last_day: date
    beams_mm: int
    beam_count: int

    def overlaps(self, first: date, last: date) -> bool:
        return first <= self.last_day and self.first_day <= last


class _FactoryNow:
    """All that can stop a pour, read once for the days of some pours."""

    def __init__(self, pours: QuerySet[Pour], planned: Sequence[_PlannedPour]) -> None:
        first = planned[0].first_day
        last = max(pour.last_day for pour in planned)

        self.today = timezone.localdate()
        self.forms = Form.objects.in_bulk()
        self.sections = Section.objects.in_bulk()
        self.closed = calendar.closed_dates(first, last)
        self.inactive = calendar.inactive_dates(first, min(last, self.today))
        self.too_early = _with_orders_held_back(pours, first)

        self.accepted = defaultdict(set)
        for form_id, section_id in Acceptance.objects.values_list("form", "section"):
            self.accepted[form_id].add(section_id)

        self.downtime = defaultdict(list)
        for stop in Downtime.objects.filter(first_day__lte=last, last_day__gte=first):
            self.downtime[stop.form_id].append(stop)

        self.cast = defaultdict(list)
        castings = castings_during(first, last)
        for form_id, cast_on, ready_date in castings.values_list("form", "date", "ready_date"):
            self.cast[form_id].append((cast_on, ready_date))

    def cause_against(self, pour: _PlannedPour) -> Cause | None:
        form = self.forms[pour.form_id]
        section = self.sections[pour.section_id]

        for cast_on, ready_date in self.cast[form.pk]:
            if pour.overlaps(cast_on, ready_date):
                return Cause.DISPLACED
        for stop in self.downtime[form.pk]:
            if self._stops(pour, stop):
                return Cause.DOWN

        if pour.first_day in self.closed:
            return Cause.CLOSED
        if self._is_inactive(form, pour.first_day):
            return Cause.INACTIVE
        if pour.beams_mm + section.gap_mm * (pour.beam_count - 1) > form.capacity_mm:
            return Cause.TOO_LONG
        if self.accepted[form.pk] and section.pk not in self.accepted[form.pk]:
            return Cause.SECTION
        if section.cure_days > (pour.last_day - pour.first_day).days + 1:
            return Cause.CURING
        if pour.pk in self.too_early:
            return Cause.TOO_EARLY
        return None

    def _stops(self, pour: _PlannedPour, stop: Downtime) -> bool:
        """A form that broke after its pour's day did not stop that pour."""
        if not pour.overlaps(stop.first_day, stop.last_day):
            return False
        if pour.first_day >= self.today or stop.first_day <= pour.first_day:
            return True
        return stop.entered_on is not None and stop.entered_on < pour.first_day

    def _is_inactive(self, form: Form, day: date) -> bool:
        if day < self.today:
            return day in self.inactive[form.pk]
        return not form.usable


def _with_orders_held_back(pours: QuerySet[Pour], first: date) -> set[int]:
    """The ids of the pours that have beams of an order before its earliest casting date."""
    held_back = Order.objects.filter(status=Order.Status.OPEN, release_date__gt=first)
    if not held_back.exists():
        return set()

    batches = Batch.objects.filter(pour__in=pours, line__line__order__in=held_back)
    too_early = batches.filter(line__line__order__release_date__gt=F("pour__date"))
    return set(too_early.values_list("pour", flat=True))
