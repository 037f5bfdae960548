"""The warning that a plan is not the schedule. Paper outlives the page it was printed from."""

from django.utils.translation import gettext as _

from planner.plans.models import Plan


def caution(plan: Plan | None) -> str:
    """Empty for the schedule, and when there is no plan to mistake for it."""
    if plan is None or plan.is_schedule:
        return ""

    if plan.released_at:
        return _("Not the schedule: it has been replaced")
    return _("Not the schedule: this is a draft")
