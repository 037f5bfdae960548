"""The made-up factory's steel. The extra bars are example values, and no structural advice."""

from datetime import date
from decimal import Decimal

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from orders.extra_bars import NO_BARS, ExtraBars, parse_extra_bars
from orders.models import Section, SteelKind
from planner.common.lock import factory_lock
from planner.plans.models import CuttingPlan
from planner.plans.steel import cutting_plans, solving
from planner.plans.steel.claims import Claims

DIAMETERS_MM = (Decimal("6.3"), Decimal(8))


def add_kinds() -> None:
    """A truss for each section, and the bars that long joists get."""
    for section in Section.objects.all():
        section.truss = SteelKind.objects.create(
            name=_("Truss %(section)s") % {"section": section.name},
            bought_mm=[12_000, 10_000],
            min_offcut_mm=1_500,
        )
        section.save()

    for diameter_mm in DIAMETERS_MM:
        SteelKind.objects.create(
            name=_("Bar %(diameter)s mm") % {"diameter": number_format(diameter_mm)},
            diameter_mm=diameter_mm,
            bought_mm=[12_000],
            kerf_mm=3,
            min_offcut_mm=3_000,
        )


def extra_bars_for(length_mm: int) -> ExtraBars:
    if length_mm >= 5_000:
        return parse_extra_bars("2x8")
    if length_mm >= 3_000:
        return parse_extra_bars("1x6.3")
    return NO_BARS


def plan_day(day: date) -> None:
    """Make the day's cutting plans here, as a worker would."""
    cutting_plans.ask_for(day)
    for plan in CuttingPlan.objects.queued().filter(date=day):
        solving.answer(plan, Claims().offcuts_for(plan))


@factory_lock()
def record_day(day: date) -> None:
    """Under one lock, or a running worker could give the plans' offcuts to today meanwhile."""
    plan_day(day)
    for plan in CuttingPlan.objects.open().filter(date=day):
        cutting_plans.record(None, plan.pk)
