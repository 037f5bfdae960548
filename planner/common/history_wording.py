"""The history's stored texts in the reader's language. Users' own words stay as they are."""

import re
from datetime import date
from decimal import Decimal
from functools import cache

from django.conf import settings
from django.utils import translation
from django.utils.formats import number_format
from django.utils.translation import gettext

from planner.common.dates import day_name
from planner.common.models import Change

ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
DECIMAL = re.compile(r"-?\d+\.\d+")
MEASURE = re.compile(r"(?<![\w.])\d+\.\d+(?= mm?\b)")  # the number in "4.60 m" or "6.3 mm"
LAST_DATES = re.compile(r"(^|, )([-\d]{10})(?: – ([-\d]{10}))?$")  # as in "F1, 2027-01-11"

# By what the records' stored names hold.
WITH_DATES = (
    "plant.downtime",
    "plant.extraworkday",
    "plant.limitondate",
    "production.casting",
    "production.cutting",
)
IN_ENGLISH = ("orders.roomsettings", "plant.dailylimit", "plant.limitondate")

# By what the values under these labels hold.
CHOICES = ("Status", "Priority", "Limit", "Number of joists")
FREE_TEXTS = ("Name", "Order number", "Customer", "Customer's reference", "Notes", "Reason")
BEAMS = ("Scrap", "Good beams")
NUMBERS = ("(m)", "(mm)", "per metre)", "At most")  # the ends of their labels


def stored_subject(change: Change) -> str:
    subject = change.subject
    if change.model == "plans.plan":
        return plan_name(subject)
    if change.model == "orders.beamtype":
        return _with_local_measures(subject)

    if change.model in IN_ENGLISH:
        name, comma, rest = subject.partition(", ")
        subject = gettext(name) + comma + rest
    if change.model in WITH_DATES:
        subject = LAST_DATES.sub(_as_days, subject)
    return subject


def stored_label(label: str) -> str:
    """A field's name, or some beams or pieces."""
    return _with_local_measures(gettext(label))


def stored_value(text: str, label: str) -> str:
    if not text or label in FREE_TEXTS:
        return text
    if label in CHOICES:
        return gettext(text)
    if label == "Schedule":
        return plan_name(text)
    if label in BEAMS:
        return _with_local_measures(text)
    if label.endswith(NUMBERS) and DECIMAL.fullmatch(text):
        return _as_number(text)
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


def _with_local_measures(text: str) -> str:
    return MEASURE.sub(lambda number: _as_number(number[0]), text)


def _as_number(text: str) -> str:
    return number_format(Decimal(text))


def _as_days(found: re.Match[str]) -> str:
    comma, *dates = found.groups()
    return comma + " – ".join(_as_day(text) for text in dates if text)


def _as_day(text: str) -> str:
    """The day's name, if the text is a date."""
    if not ISO_DATE.fullmatch(text):
        return text

    try:
        return day_name(date.fromisoformat(text))
    except ValueError:
        return text
