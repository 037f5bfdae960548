"""Can these pours be cast? The engine's verifier is asked, against the factory as it is now."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders.book import open_orders
from orders.models import Order
from planner import engine
from planner.common.dates import day_name, latest
from planner.common.models import Change
from planner.engine.verify import Bookings
from planner.plans import wording
from planner.plans.models import Batch, Pour
from planner.plans.snapshot import daily_limits, take
from planner.plans.snapshot.daily_limits import Overload
from planner.plant import calendar
from planner.plant.models import Downtime
from planner.production.models import castings_during

DISPLACED = gettext_noop("Form %(form)s holds another casting during its pour of %(date)s.")
DOWN = gettext_noop("Form %(form)s is down during its pour of %(date)s.")
CLOSED = gettext_noop("The factory is closed on %(date)s, when %(form)s is to be poured.")
INACTIVE = gettext_noop("Form %(form)s, to be poured on %(date)s, is no longer active.")
CURING = gettext_noop("The pour in %(form)s on %(date)s now cures for longer than planned.")


class Block(NamedTuple):
    """What stops one pour."""

    cause: str  # the untranslated text, which is the same for all blocks of one kind
    sentence: str
    form: str
    date: date

    @property
    def displaces(self) -> bool:
        return self.cause == DISPLACED

    def __str__(self) -> str:
        return self.sentence


class Faults(NamedTuple):
    blocks: dict[int, Block]  # by pour id, in order of date
    # An overload blocks no pour, as it takes a replan to choose which of the day's has to go.
    overloads: list[Overload]


def check(pours: QuerySet[Pour]) -> Faults:
    """What is wrong with these uncast pours, taken together."""
    rows = pours.order_by("date", "form").values_list(
        "pk",
        "form__form",
        "form__form__name",
        "section__section",
        "section__section__name",
        "date",
        "ready_date",
    )
    planned = [_PlannedPour(*row) for row in rows]
    if not planned:
        return Faults({}, [])

    factory = _FactoryNow(planned)
    blocks = {pour.pk: block for pour in planned if (block := factory.book(pour))}
    return Faults(blocks, factory.overloads())


def find(pours: QuerySet[Pour]) -> dict[int, Block]:
    """The blocked ones among these uncast pours, by id and in order of date."""
    return check(pours).blocks


def castable(pours: QuerySet[Pour]) -> QuerySet[Pour]:
    """Those of these uncast pours that nothing blocks."""
    return pours.exclude(pk__in=list(find(pours)))


def explain(blocks: Iterable[Block]) -> list[str]:
    """A sentence for the first pour that each cause stops."""
    sentences: dict[str, str] = {}
    for block in blocks:
        sentences.setdefault(block.cause, block.sentence)
    return list(sentences.values())


class _PlannedPour(NamedTuple):
    pk: int
    form_id: int
    form: str
    section_id: int
    section: str
    first_day: date
    last_day: date

    def overlaps(self, first: date, last: date) -> bool:
        return first <= self.last_day and self.first_day <= last

    def blocked_by(self, cause: str) -> Block:
        sentence = _(cause) % {"form": self.form, "date": day_name(self.first_day)}
        return Block(cause, sentence, self.form, self.first_day)


class _FactoryNow:
    """All that can stop a pour, read once for the days of some pours."""

    def __init__(self, planned: list[_PlannedPour]) -> None:
        first = planned[0].first_day
        last = max(pour.last_day for pour in planned)
        self.today = timezone.localdate()

        held_back = open_orders().filter(release_date__gt=first)
        snapshot = take.factory_now(held_back, first, last)
        demands, self.beams = _beams_for_the_engine(planned, held_back)
        self.plan = snapshot.plan
        self.problem = replace(snapshot.problem(), demands=demands)
        self.coming = Bookings(replace(self.problem, daily_limits=()))

        self.cast = defaultdict(list)
        castings = castings_during(first, last)
        for form_id, cast_on, ready_date in castings.values_list("form", "date", "ready_date"):
            self.cast[form_id].append((cast_on, ready_date))

        if first < self.today:
            self.inactive = calendar.inactive_dates(first, last)
            self.downtime = list(Downtime.objects.filter(first_day__lte=last, last_day__gte=first))
            self.last_edited = _last_edits(held_back)

            # The curing days of now say nothing of what happened then.
            sections = tuple(replace(section, cure_days=1) for section in self.problem.sections)
            self.past = Bookings(replace(self.problem, sections=sections, daily_limits=()))

    def book(self, planned: _PlannedPour) -> Block | None:
        """What stops the pour. If nothing does, later pours are verified together with it."""
        # The verifier would call such a form down.
        if any(planned.overlaps(*days) for days in self.cast[planned.form_id]):
            return planned.blocked_by(DISPLACED)

        pour = engine.Pour(
            planned.form, self.plan.day_of(planned.first_day), self.beams[planned.pk]
        )
        if planned.first_day < self.today:
            return self._stopped_on_its_day(planned, pour)

        if pour.form not in self.problem.form_by_id:
            return planned.blocked_by(INACTIVE)
        if self._cures_longer(planned, pour):
            return planned.blocked_by(CURING)
        if refusal := self.coming.refusal([pour]):
            return self._refused(planned, refusal)

        self.coming.add(pour)
        return None

    def overloads(self) -> list[Overload]:
        return daily_limits.overloads(self.plan, self.problem, self.coming.pours)

    def _cures_longer(self, planned: _PlannedPour, pour: engine.Pour) -> bool:
        """This may break no rule, but the dates on its sheet and of its orders would be wrong."""
        return self.problem.days_of(pour)[-1] > self.plan.day_of(planned.last_day)

    def _stopped_on_its_day(self, planned: _PlannedPour, pour: engine.Pour) -> Block | None:
        """A past pour may have been cast, unless what stops it held on its day already."""
        if any(_was_stopped_by(planned, stop) for stop in self.downtime):
            return planned.blocked_by(DOWN)
        if pour.day in self.problem.closed_days:
            return planned.blocked_by(CLOSED)
        if planned.first_day in self.inactive[planned.form_id]:
            return planned.blocked_by(INACTIVE)

        section_edited = self.last_edited.get(("orders.section", planned.section_id))
        if (section_edited or date.max) < planned.first_day and self._cures_longer(planned, pour):
            return planned.blocked_by(CURING)

        form_edited = self.last_edited.get(("plant.form", planned.form_id))
        orders_edited = [
            day for (model, _pk), day in self.last_edited.items() if model == "orders.order"
        ]
        edited = latest(section_edited, form_edited, *orders_edited) or date.min
        if edited > planned.first_day or pour.form not in self.problem.form_by_id:
            return None
        refusal = self.past.refusal([pour])
        return self._refused(planned, refusal) if refusal else None

    def _refused(self, planned: _PlannedPour, refusal: engine.Message) -> Block:
        return Block(refusal.text, wording.say(refusal, self.plan), planned.form, planned.first_day)


def _beams_for_the_engine(
    planned: list[_PlannedPour], held_back: QuerySet[Order]
) -> tuple[tuple[engine.Demand, ...], dict[int, tuple[tuple[str, int], ...]]]:
    """The kinds of beam, and each pour's beams by its id. Whether they are owed is not asked."""
    sections = {pour.pk: pour.section for pour in planned}
    order_numbers = {order.pk: order.number for order in held_back}
    batches = Batch.objects.filter(pour__in=sections).order_by()

    keys: dict[tuple[str, int, str | None], str] = {}
    beams: dict[int, tuple[tuple[str, int], ...]] = defaultdict(tuple)
    rows = batches.values_list("pour", "line__length_mm", "line__order__order", "count")
    for pour_id, length_mm, order_id, count in rows:
        kind = (sections[pour_id], length_mm, order_numbers.get(order_id))
        beams[pour_id] += ((keys.setdefault(kind, str(len(keys))), count),)

    demands = tuple(
        engine.Demand(key, section, length_mm, quantity=0, order=order)
        for (section, length_mm, order), key in keys.items()
    )
    return demands, beams


def _last_edits(held_back: QuerySet[Order]) -> dict[tuple[str, int], date]:
    """By model and id, when each form, each section and each of these orders was last edited."""
    rules = Q(model__in=["plant.form", "orders.section"])
    rules |= Q(model="orders.order", subject_id__in=held_back.values("pk"))
    edits = Change.objects.filter(rules, action=Change.Action.EDITED).order_by()
    moments = edits.values_list("model", "subject_id").annotate(last=Max("at"))
    return {(model, pk): timezone.localdate(moment) for model, pk, moment in moments}


def _was_stopped_by(pour: _PlannedPour, stop: Downtime) -> bool:
    """A form that broke after its pour's day did not stop that pour."""
    if stop.form_id != pour.form_id or not pour.overlaps(stop.first_day, stop.last_day):
        return False
    was_known = stop.entered_on is not None and stop.entered_on < pour.first_day
    return was_known or stop.first_day <= pour.first_day
