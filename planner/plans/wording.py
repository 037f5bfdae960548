"""The engine's findings in a planner's words and language."""

from datetime import date
from math import ceil
from typing import Any, NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner import engine
from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.plans.models import Plan, PlanOrder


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
    return Verdict(_("Best possible"))


def _unproven(plan: Plan) -> Verdict:
    """Judge the plan by the first level of its goal that does not meet its bound."""
    levels = engine.Goal(plan.goal).levels
    for level in levels:
        figure = plan.figures[level]
        bound = plan.bounds.get(level, 0)
        if figure <= bound:
            continue

        is_tie_break = plan.goal != Plan.Goal.FINISH and level not in levels[:2]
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


def readiness(order: PlanOrder) -> str:
    if order.ready_date is None:
        return _("Covered by stock")
    return ready_against(order.ready_date, order.due_date)


def ready_against(ready: date, due: date | None) -> str:
    """Such as "Ready Tue 12 Jan, 2 days early"."""
    late = (ready - due).days if due else 0

    if due is None:
        text = _("Ready %(date)s")
    elif late > 0:
        text = ngettext(
            "Ready %(date)s, %(days)s day late", "Ready %(date)s, %(days)s days late", late
        )
    elif late < 0:
        text = ngettext(
            "Ready %(date)s, %(days)s day early", "Ready %(date)s, %(days)s days early", -late
        )
    else:
        text = _("Ready %(date)s, on its due date")

    return text % {"date": day_name(ready), "days": abs(late)}
