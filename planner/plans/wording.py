"""The engine's findings in a planner's words and language."""

from datetime import date
from math import ceil
from typing import Any, NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from orders.models import Order
from planner import engine
from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.engine import causes
from planner.plans.models import Plan, PlanOrder
from planner.plant.models import DailyLimit

# The engine does not know that no priority is higher than Urgent.
CAUSES_WHEN_URGENT = {
    causes.LIMIT_USED_UP: gettext_noop(
        "Up to {due_day} forms stand empty because the daily limit {limit} is used up. "
        "Raise that limit or agree a later date."
    ),
    causes.CROWDED_OUT: gettext_noop(
        "Up to {due_day} the forms it needs are taken by other orders, above all {orders}. "
        "Add forms or working days, or agree a later date."
    ),
}


def stored(message: engine.Message | None) -> dict[str, Any] | None:
    """The message as JSON, untranslated so that each reader gets their own language."""
    if not message:
        return None
    return {"text": message.text, "values": dict(message.values)}


def say(message: engine.Message | dict[str, Any], plan: Plan) -> str:
    """Translate a message, or a stored one, with days as dates and lengths in metres."""
    if isinstance(message, dict):
        message = engine.Message(**message)

    shown = {}
    for name, value in message.values.items():
        if name.endswith("day"):
            value = day_name(plan.date_of(int(value)))
        elif name.endswith("_mm"):
            value = f"{metres(int(value))} m"
        elif name == "limit" and value in DailyLimit.Kind.values:
            value = f"“{DailyLimit.Kind(value).label}”"
        shown[name] = value

    return _(message.text).format_map(shown)


class Verdict(NamedTuple):
    text: str
    measured_in: str = ""  # what a percentage is of

    def __str__(self) -> str:
        return self.text


def verdict(plan: Plan) -> Verdict:
    """How good the plan is known to be."""
    if plan.status == engine.Status.INFEASIBLE:
        return Verdict(_("No plan exists"))
    if not plan.found:
        return Verdict(_("No plan found"))
    if plan.edits:
        return Verdict(_("Edited by hand, not proven best"))
    if plan.status != engine.Status.OPTIMAL:
        return _unproven(plan)
    if plan.figures["pins"]:
        return Verdict(_("Best possible with these pins"))
    if plan.steady_days:
        return Verdict(_("Best possible with these steady days"))
    return Verdict(_("Best possible"))


def _unproven(plan: Plan) -> Verdict:
    """Judge the plan by the first level of its goal that does not meet its bound."""
    levels = engine.Goal(plan.goal).levels
    if plan.steady_days and plan.figures["changed_pours"] > plan.bounds.get("changed_pours", 0):
        levels = levels[:1]  # nothing is known of the levels after it

    for level in levels:
        figure = plan.figures[level]
        bound = plan.bounds.get(level, 0)
        if figure <= bound:
            continue

        if level == "open_order_days":
            return Verdict(_("Earliest possible finish"), _("days open are not proven fewest"))
        ends_in_form_time = plan.goal in (Plan.Goal.FINISH, Plan.Goal.WHOLE_ORDERS)
        is_tie_break = not ends_in_form_time and level not in levels[:2]
        if is_tie_break:
            return Verdict(_("Best possible for its goal"))
        if figure <= 2 * bound:  # a wider gap is true, but of no use to anyone
            return _gap(level, figure, bound)
        break

    return Verdict(_("Valid, not proven best"))


def _gap(level: str, figure: int, bound: int) -> Verdict:
    if level == "finish_day":
        days = figure - bound
        text = ngettext(
            "At most %(days)s day from the earliest finish",
            "At most %(days)s days from the earliest finish",
            days,
        )
        return Verdict(text % {"days": days})

    measured_in = {
        "lateness": _("in lateness"),
        "occupied_mm_days": _("in form time used"),
        "idle_mm": _("in idle length"),
        "lead_days": _("in lead time"),
        "yard_beam_days": _("in yard stock"),
    }
    per_mille = ceil(1000 * (figure - bound) / bound)
    percent = number_format(per_mille / 10, 1)
    text = _("At most %(percent)s%% from the best") % {"percent": percent}
    return Verdict(text, measured_in[level])


def outlook(order: PlanOrder, plan: Plan) -> str:
    """When the plan has the order, against its due date."""
    if order.leave_date is None:
        return _("Covered by stock")
    if plan.counts_leaving:
        return leaves_against(order.leave_date, order.due_date)

    ready = _("Ready %(date)s") % {"date": day_name(order.leave_date)}
    return _against(ready, order.leave_date, order.due_date)


def leaves_against(leave_date: date, due_date: date | None) -> str:
    """Such as "Can leave Tue 12 Jan, 2 days early"."""
    leaves = _("Can leave %(date)s") % {"date": day_name(leave_date)}
    return _against(leaves, leave_date, due_date)


def _against(when: str, day: date, due_date: date | None) -> str:
    if due_date is None:
        return when

    late = (day - due_date).days
    if late > 0:
        text = ngettext("%(when)s, %(days)s day late", "%(when)s, %(days)s days late", late)
    elif late < 0:
        text = ngettext("%(when)s, %(days)s day early", "%(when)s, %(days)s days early", -late)
    else:
        text = _("%(when)s, on its due date")
    return text % {"when": when, "days": abs(late)}


def why_late(order: PlanOrder, plan: Plan) -> str:
    """The engine's cause speaks of curing, so this adds what that means for leaving."""
    if not order.cause:
        is_made_late = order.days_late > 0 and order.leave_date == order.made_leave_date
        return _("Its last beams were cast before this plan.") if is_made_late else ""

    text, days = order.cause["text"], order.cause["values"]
    if order.priority == Order.Priority.URGENT:
        text = CAUSES_WHEN_URGENT.get(text, text)

    cause = say(engine.Message(text, days), plan)
    if not plan.counts_leaving:
        return cause

    if order.due_date and days.get("due_day", 1) < 1:
        text = _("To leave on %(date)s, it had to be cured before this plan starts.")
        return text % {"date": day_name(order.due_date)}
    if "ready_day" in days:
        leave_date = plan.leaving().after_curing(plan.date_of(days["ready_day"]))
        earliest = _("It could leave on %(date)s at the earliest.") % {"date": day_name(leave_date)}
        return f"{cause} {earliest}"
    return cause
