"""The history's stored texts in the reader's language. Users' own words stay as they are."""

import re
from datetime import date
from functools import cache

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext

from planner.common.dates import day_name
from planner.common.models import Change

ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
ENDS_IN_A_DATE = ("production.casting", "production.cutting")  # "F1, 2027-01-11"
CHOICES = ("Status", "Priority")
FREE_TEXTS = ("Name", "Order number", "Customer", "Customer's reference", "Notes", "Reason")


def stored_subject(change: Change) -> str:
    if change.model == "plans.plan":
        return plan_name(change.subject)

    if change.model in ENDS_IN_A_DATE:
        name, comma, last = change.subject.rpartition(", ")
        return name + comma + _as_day(last)
    return change.subject


def stored_value(text: str, label: str) -> str:
    if not text or label in FREE_TEXTS:
        return text
    if label in CHOICES:
        return gettext(text)
    if label == "Schedule":
        return plan_name(text)
    return _as_day(text)


def plan_name(text: str) -> str:
    """A plan without a name was stored as "Plan 7", in the language of whoever released it."""
    for pattern in _unnamed_plans():
        if found := pattern.fullmatch(text):
            return gettext("Plan %(number)s") % {"number": found[1]}
    return text


@cache
def _unnamed_plans() -> list[re.Pattern[str]]:
    patterns = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            patterns.append(re.compile(gettext("Plan %(number)s") % {"number": r"(\d+)"}))
    return patterns


def _as_day(text: str) -> str:
    """The day's name, if the text is a date."""
    if not ISO_DATE.fullmatch(text):
        return text

    try:
        return day_name(date.fromisoformat(text))
    except ValueError:
        return text
