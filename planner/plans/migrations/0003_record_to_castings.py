"""Copy the record of production out of the pours, into castings.

It stands alone because PostgreSQL cannot change rows and their table in one transaction.
"""

from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.db.models import F, OuterRef, Q, Subquery

POURS_AT_ONCE = 500


def copy_castings(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    pours = apps.get_model("plans", "Pour").objects.using(database)
    castings = apps.get_model("production", "Casting").objects.using(database)

    cast = pours.exclude(state="planned")
    ids = list(cast.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), POURS_AT_ONCE):
        some = pours.filter(pk__in=ids[start : start + POURS_AT_ONCE]).order_by("pk")
        _copy(apps, database, list(some.select_related("form", "section")))

    # A form has one casting a day, so these two tell which one a pour became.
    form = apps.get_model("plans", "PlanForm").objects.filter(pk=OuterRef(OuterRef("form")))
    its_casting = castings.filter(form=Subquery(form.values("form")[:1]), date=OuterRef("date"))
    cast.update(casting=Subquery(its_casting.values("pk")[:1]))


def _copy(apps: Any, database: str, pours: list[Any]) -> None:
    Casting = apps.get_model("production", "Casting")
    CastBatch = apps.get_model("production", "CastBatch")

    castings = {
        pour.pk: Casting(
            form_id=pour.form.form_id,
            section_id=pour.section.section_id,
            date=pour.date,
            ready_date=pour.ready_date,
            stripped_on=pour.stripped_on,
            capacity_mm=pour.form.capacity_mm,
            cure_days=pour.section.cure_days,
            gap_mm=pour.section.gap_mm,
            beams_mm=pour.beams_mm,
            beam_count=pour.beam_count,
            as_planned=True,  # nothing else could be recorded
            recorded_by_id=pour.cast_by_id,
            recorded_at=pour.cast_at,
        )
        for pour in pours
    }
    Casting.objects.using(database).bulk_create(castings.values())

    batches = apps.get_model("plans", "Batch").objects.using(database).filter(pour__in=castings)
    columns = ("pour", "line__beam_type", "line__line", "count", "scrapped")
    CastBatch.objects.using(database).bulk_create(
        CastBatch(
            casting_id=castings[pour].pk,
            beam_type_id=beam_type,
            line_id=line,
            count=count,
            scrapped=scrapped,
        )
        for pour, beam_type, line, count, scrapped in batches.order_by("pk").values_list(*columns)
    )

    old_links = apps.get_model("plans", "Pour").movements.through.objects.using(database)
    Link = Casting.movements.through
    Link.objects.using(database).bulk_create(
        Link(casting_id=castings[pour].pk, movement_id=movement)
        for pour, movement in old_links.filter(pour__in=castings).values_list("pour", "movement")
    )


def mark_scheduled_pours(apps: Any, schema_editor: Any) -> None:
    """A released pour is scheduled unless a later release took its place before it was cast."""
    database = schema_editor.connection.alias
    plans = apps.get_model("plans", "Plan").objects.using(database)
    factory = apps.get_model("plant", "Factory").objects.using(database).first()
    zone = ZoneInfo(factory.time_zone if factory else "UTC")

    replaced_from = None
    for plan in plans.exclude(released_at=None).order_by("-is_schedule", "-released_at", "-pk"):
        pours = plan.pours.using(database)
        if replaced_from:
            pours = pours.filter(Q(date__lt=replaced_from) | ~Q(state="planned"))
        pours.update(scheduled=True)

        took_over = min(plan.start_date, plan.released_at.astimezone(zone).date())
        replaced_from = min(took_over, replaced_from or took_over)


def copy_dates(apps: Any, schema_editor: Any) -> None:
    """These plans go on holding the end of curing against the due dates."""
    orders = apps.get_model("plans", "PlanOrder").objects.using(schema_editor.connection.alias)
    orders.update(leave_date=F("ready_date"), made_leave_date=F("cured_date"))


class Migration(migrations.Migration):
    dependencies = [("plans", "0002_castings_and_leave_dates")]

    operations = [
        migrations.RunPython(copy_castings),
        migrations.RunPython(mark_scheduled_pours),
        migrations.RunPython(copy_dates),
    ]
