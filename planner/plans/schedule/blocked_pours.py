"""Why a planned pour can no longer be cast, in the factory as it is now."""

from functools import reduce
from operator import or_

from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from planner.common.dates import day_name
from planner.plans.models import Batch, Plan, Pour
from planner.plant import calendar
from planner.plant.models import Acceptance, Downtime


def hindered(plan: Plan) -> Q:
    """Selects those of the plan's pours that cannot be cast."""
    return reduce(or_, _rules(plan).values())


def explain(plan: Plan, among: Q | None = None) -> list[str]:
    """A sentence for the first pour that each rule stops."""
    pours = plan.pours.filter(among or Q()).select_related("form").order_by("date", "form")
    rules = _rules(plan)
    if not pours.filter(reduce(or_, rules.values())).exists():
        return []
    firsts = ((text, pours.filter(rule).first()) for text, rule in rules.items())
    return [say(text, pour) for text, pour in firsts if pour]


def say(text: str, pour: Pour) -> str:
    return _(text) % {"form": pour.form.name, "date": day_name(pour.date)}


def _rules(plan: Plan) -> dict[str, Q]:
    down = Downtime.objects.filter(
        form=OuterRef("form__form"),
        first_day__lte=OuterRef("ready_date"),
        last_day__gte=OuterRef("date"),
    )
    closed = calendar.closed_dates(plan.start_date, plan.finish_date or plan.start_date)
    accepted = Acceptance.objects.filter(form=OuterRef("form__form"))
    held_back = plan.lines.filter(line__order__release_date__gt=plan.start_date)
    too_early = Batch.objects.filter(
        line__in=held_back, line__line__order__release_date__gt=F("pour__date")
    )
    capacity_mm = F("form__form__length_mm") - F("form__form__residual_mm")
    gaps_mm = F("section__section__gap_mm") * (F("beam_count") - 1)
    # These records do not say since when they hold, so they are not held against the past.
    coming = Q(date__gte=timezone.localdate())
    return {
        gettext_noop("Form %(form)s is down during its pour of %(date)s."): Q(Exists(down)),
        gettext_noop("The factory is closed on %(date)s, when %(form)s is to be poured."): Q(
            date__in=closed
        ),
        gettext_noop("Form %(form)s, to be poured on %(date)s, is no longer active."): (
            coming & (Q(form__form__active=False) | Q(form__form__archived=True))
        ),
        gettext_noop("The beams for %(form)s on %(date)s no longer fit in it."): (
            coming & Q(beams_mm__gt=capacity_mm - gaps_mm)
        ),
        gettext_noop("Form %(form)s no longer accepts the section of its pour of %(date)s."): (
            coming
            & Q(Exists(accepted))
            & ~Q(Exists(accepted.filter(section=OuterRef("section__section"))))
        ),
        gettext_noop("The pour in %(form)s on %(date)s now cures for longer than planned."): (
            coming & Q(section__cure_days__lt=F("section__section__cure_days"))
        ),
        gettext_noop("The pour in %(form)s on %(date)s has an order that may not start yet."): (
            coming & Q(pk__in=too_early.values("pour"))
        ),
    }
