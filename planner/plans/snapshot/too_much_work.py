"""Names the cause when there is more work than one plan can hold."""

from collections import Counter
from dataclasses import replace

from django.utils.translation import gettext as _

from planner import engine
from planner.common.dates import day_name
from planner.common.templatetags.castplan import count
from planner.engine.limits import MAX_DAYS
from planner.plans import wording
from planner.plans.snapshot import daily_limits
from planner.plans.snapshot.bridge import Snapshot
from planner.plant.models import DailyLimit

MOST_DAYS = MAX_DAYS // 3  # about nine years


def cause(snapshot: Snapshot) -> str:
    """The order, or else the daily limit, that somebody has to correct."""
    for order in snapshot.orders:
        if order.release_date and snapshot.plan.day_of(order.release_date) > MOST_DAYS:
            text = _("Order %(order)s may not start before %(date)s. Check that date.")
            return text % {"order": order.number, "date": day_name(order.release_date)}

    try:
        unlimited = snapshot.problem(with_limits=False)
    except engine.ProblemError as error:
        text = _("This is more than one plan can hold. %(limit)s")
        too_large = text % {"limit": wording.say(error.message, snapshot.plan)}
        return f"{too_large} {_largest_order(snapshot)}"

    if engine.least_days(unlimited) <= MOST_DAYS:
        for limit in snapshot.plan.daily_limits:
            if _takes_too_long(unlimited, daily_limits.for_the_engine(limit)):
                text = _(
                    "Within the daily limit “%(limit)s”, these orders would take over nine years. "
                    "Raise that limit."
                )
                return text % {"limit": DailyLimit.Kind(limit["id"]).label}

    too_long = _("These orders would keep these forms busy for over nine years.")
    return f"{too_long} {_largest_order(snapshot)}"


def _takes_too_long(problem: engine.Problem, limit: engine.DailyLimit) -> bool:
    try:
        return engine.least_days(replace(problem, daily_limits=(limit,))) > MOST_DAYS
    except engine.ProblemError:
        return True


def _largest_order(snapshot: Snapshot) -> str:
    beams: Counter[str] = Counter()
    for line in snapshot.lines:
        if line.order:
            beams[line.order.number] += line.to_cast
    if not beams:
        return ""

    number, most = beams.most_common(1)[0]
    text = _("The largest is order %(order)s, with %(count)s beams to cast. Check its quantities.")
    return text % {"order": number, "count": count(most)}
