"""A day as it really is: what was cast, what the schedule still asks for, what is down."""

from datetime import date

from django.db.models import Q, prefetch_related_objects
from django.utils import timezone

from planner.plans.layouts import Day, Use, by_form, form_day, layouts_of
from planner.plans.models import Plan, Pour
from planner.plans.schedule import order_progress
from planner.plans.schedule.blocked_pours import hindered
from planner.plant import calendar
from planner.plant.inventory import usable_forms


def day_on_the_floor(schedule: Plan | None, when: date) -> Day:
    """The day as it really is: what was cast, what the schedule still asks for, what is down."""
    pours = list(
        order_progress.cast_pours().filter(date__lte=when, ready_date__gte=when).values_list("pk")
    )
    wanted = Q(pk__in=[pk for (pk,) in pours])
    if schedule:
        # A pour that was missed takes no form, but one that is still to come will.
        first = min(when, timezone.localdate())
        coming = schedule.pours.filter(date__range=(first, when), ready_date__gte=when)
        wanted |= Q(pk__in=coming.exclude(hindered(schedule)).values("pk"))
    held = by_form(layouts_of(Pour.objects.filter(wanted), live=True))
    sections = list({layout.pour.section for layout in held.values()})
    prefetch_related_objects(sections, "section__uses__material")
    for section in sections:  # the floor mixes by the recipe of now
        section.describe(section.section)
    down = calendar.down_dates(when, when)
    known = {
        pk: (layout.pour.form.name, layout.pour.form.capacity_mm) for pk, layout in held.items()
    }
    known = {form.pk: (form.name, form.capacity_mm) for form in usable_forms()} | known
    forms = [
        form_day(*known[pk], when, held.get(pk), Use.DOWN if down[pk] else Use.EMPTY)
        for pk in sorted(known)
    ]
    return Day(when, bool(calendar.closed_dates(when, when)), forms)
