"""A day's steel, worked through its page."""

from django.utils import timezone

from planner.plans.steel import solving
from planner.production import rack


def look(client, day):
    """What the page shows once the worker has done all that it does unasked."""
    solving.make_cutting_plans()
    return client.get(f"/floor/{day}/steel/").context["steel"]


def plan_of(client, day):
    (plan,) = look(client, day).ready
    return plan


def press(client, day, button, value):
    """After any count of the rack that was made today."""
    sent = {button: value, "after_count": timezone.localdate()}
    return client.post(f"/floor/{day}/steel/record/", sent)


def cut(client, day):
    plan = plan_of(client, day)
    press(client, day, "cut", plan.pk)
    plan.refresh_from_db()
    return plan.cutting


def on_rack(kind):
    return dict(rack.offcuts()[kind.pk])
