"""Works on in the factory of release aeb1f70, whose record of production lay in its pours.

`main` runs in a process of its own, with the product's settings and the factory's database.
"""

import json
from datetime import date, datetime

import time_machine
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Sum
from django.utils import timezone

from orders.models import BeamType, OrderLine
from planner.floor import recording
from planner.floor.day import day_on_the_floor
from planner.plans import wording
from planner.plans.models import Plan
from planner.plant.models import Downtime, Form, InactivePeriod
from planner.production import stripping
from planner.production.models import Casting

NEXT_MORNING = datetime.fromisoformat("2026-04-24T07:00:00-03:00")


def beams_in_the_yard():
    free = BeamType.objects.aggregate(beams=Sum("free"))["beams"]
    return free + OrderLine.objects.aggregate(beams=Sum("ready"))["beams"]


def good_beams(castings):
    return sum(batch.good for casting in castings for batch in casting.batches.all())


def sheet(day):
    layouts = day_on_the_floor(day).day.layouts
    return {layout.form: layout.state for layout in layouts}


@time_machine.travel(NEXT_MORNING, tick=False)
@timezone.override("America/Sao_Paulo")
def main():
    schedule = Plan.schedule()
    found = {
        "forms_added": sorted(set(Form.objects.values_list("added_on", flat=True))),
        "inactive": list(InactivePeriod.objects.values_list("form__name", "first_day", "last_day")),
        "downtime_entered": list(Downtime.objects.order_by("pk").values_list("entered_on")),
        "outlooks": [wording.outlook(order, schedule) for order in schedule.orders.all()],
        "sheets": {str(day): sheet(day) for day in (date(2026, 4, 17), date(2026, 4, 22))},
    }

    before = beams_in_the_yard()
    stripped = Casting.objects.get(form__name="F2", date=date(2026, 4, 20))
    stripping.undo(None, stripped)
    found["put_back"] = [before - beams_in_the_yard(), good_beams([stripped])]

    before = beams_in_the_yard()
    cured = list(stripping.cured_before(timezone.localdate()))
    stripping.strip_all(None, timezone.localdate())
    found["stripped"] = [beams_in_the_yard() - before, good_beams(cured)]

    found["cast_late"] = recording.cast_day(None, date(2026, 4, 22))
    print(json.dumps(found, cls=DjangoJSONEncoder))
