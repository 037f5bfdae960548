"""The planning page's form."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.book import open_orders
from planner.common.dates import DayField
from planner.common.lengths import metres, parse_metres
from planner.plans.models import Plan
from planner.plant import calendar
from planner.plant.inventory import usable_forms

MAX_LIMITED_DAYS = 366
MAX_LOSS_MM = 1_000_000_000
MAX_DAYS_AHEAD = 730

# How many loss fields the page offers, unless more are filled in.
MIN_LOSS_FIELDS = 7
MAX_LOSS_FIELDS = 40


def split_vector(text: str) -> list[str]:
    """The entries of "[1.22, 3.3]" or "1,22; 3,3". A lone comma between digits is a decimal one."""
    bare = text.strip().strip("[](){}, ")

    entries: list[str] = []
    for word in re.split(r"\s*;\s*|,?\s+", bare):
        is_list = word.count(",") > 1 or ("," in word and "." in word)
        if is_list:
            entries.extend(word.split(","))
        else:
            entries.append(word)
    return entries


class LossLimits(forms.Widget):
    """One field for each working day. A vector in one of them runs on into the next."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        typed = data.getlist(name)
        values = dict(enumerate(typed))
        for index, text in enumerate(typed):
            if text.strip():
                values.update(enumerate(split_vector(text), start=index))
        return [value.strip() for value in values.values()]


class TickBoxes(forms.SelectMultiple):
    """Gives the ids that count as ticked. The page lists those it showed, under NAME_shown."""

    choices: Any

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        ticked = data.getlist(name)
        shown = data.get(f"{name}_shown")
        if shown is None:
            return ticked

        # A record that came in while the page was open had no box, so nobody unticked it.
        offered = self.choices.queryset.values_list("pk", flat=True)
        return [*ticked, *({str(pk) for pk in offered} - set(shown.split()))]


class Ticks(forms.ModelMultipleChoiceField):
    """Many records at once. Django's own field builds a query for each one that is ticked."""

    widget = TickBoxes

    def clean(self, value: Any) -> Any:
        ticked = {str(pk) for pk in value or ()}
        chosen = [record for record in self.queryset or () if str(record.pk) in ticked]
        if not chosen:
            raise forms.ValidationError(self.error_messages["required"])
        return chosen


class RequestForm(forms.ModelForm):
    orders = Ticks(
        open_orders(),
        label=_("Orders"),
        error_messages={"required": _("Tick at least one order.")},
    )
    # The factory's forms, under the name that the page posts.
    moulds = Ticks(
        usable_forms(), label=_("Forms"), error_messages={"required": _("Tick at least one form.")}
    )
    name = forms.CharField(label=_("Name"), max_length=100, required=False)
    start_date = DayField(label=_("Start date"))
    goal = forms.ChoiceField(
        label=_("Goal, after meeting due dates"), choices=Plan.Goal, widget=forms.RadioSelect
    )
    use_stock = forms.BooleanField(label=_("Take free beams from stock"), required=False)
    fill_stock = forms.BooleanField(
        label=_("Fill idle space with stock beams"),
        required=False,
        help_text=_("Up to each beam type's stock target. It adds no pour and delays no order."),
    )
    from_schedule = forms.BooleanField(
        label=_("Start from the schedule"),
        required=False,
        help_text=_("The steady days change only to save an order from being late."),
    )
    method = forms.ChoiceField(label=_("Method"), choices=Plan.Method)
    horizon_days = forms.IntegerField(
        label=_("Horizon (days)"),
        min_value=1,
        max_value=1000,
        required=False,
        help_text=_("Calendar days. Empty: as many as needed."),
    )
    time_limit = forms.IntegerField(
        label=_("Time limit (seconds)"),
        min_value=1,
        max_value=3600,
        required=False,
        help_text=_("Empty: until the search stalls, usually a few seconds."),
    )
    max_loss = forms.Field(
        label=_("Most loss on each working day (m)"), required=False, widget=LossLimits
    )

    class Meta:
        model = Plan
        fields = [
            "name",
            "start_date",
            "goal",
            "use_stock",
            "fill_stock",
            "from_schedule",
            "method",
            "horizon_days",
            "time_limit",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["max_loss"] = _limits_as_typed(self.instance)
        if self.instance.stop_when_stalled:
            self.initial["time_limit"] = None

    def clean_time_limit(self) -> int:
        typed = self.cleaned_data["time_limit"]
        self.instance.stop_when_stalled = typed is None
        return typed or self.instance.time_limit

    def clean_start_date(self) -> date:
        start = self.cleaned_data["start_date"]
        days_ahead = (start - timezone.localdate()).days
        if not 0 <= days_ahead <= MAX_DAYS_AHEAD:
            raise forms.ValidationError(gettext("Choose today, or a day in the next two years."))
        return start

    def clean_max_loss(self) -> None:
        typed = self.cleaned_data["max_loss"] or []
        start = self.cleaned_data.get("start_date")
        if start is None:
            return

        if any(typed[MAX_LIMITED_DAYS:]):
            text = gettext("At most %(count)s days can have a limit.")
            raise forms.ValidationError(text % {"count": MAX_LIMITED_DAYS})

        try:
            self.instance.max_loss_mm = _parse_limits(typed, start)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error

    def loss_fields(self, days_needed: int) -> list[tuple[date, str]]:
        """A field for each working day of the plan, with what was typed in it."""
        plan = self.instance
        days = list(islice(_working_days(plan.start_date), MAX_LIMITED_DAYS))
        last_day = plan.horizon_days or days_needed
        days_in_plan = [day for day in days if plan.day_of(day) <= last_day]
        offered = min(max(len(days_in_plan), MIN_LOSS_FIELDS), MAX_LOSS_FIELDS)

        typed = list(self["max_loss"].value() or [])
        while typed and not typed[-1]:
            typed.pop()
        blanks = [""] * (offered - len(typed))
        return list(zip(days, typed + blanks, strict=False))

    def has_rare_settings(self) -> bool:
        """Whether a field that is usually folded away is set or at fault, and so has to show."""
        if self["method"].value() != Plan.Method.DEFAULT or any(self["max_loss"].value() or []):
            return True
        return any(self[name].value() for name in ("name", "horizon_days", "time_limit"))

    def ticked(self, name: str) -> set[int]:
        """The ids that are ticked in that field."""
        values = self[name].value() or ()
        return {int(pk) for pk in values if str(pk).isdecimal()}


def _parse_limits(typed: list[str], start: date) -> list[int | None]:
    """From a text for each working day to a limit, or None, for each calendar day."""
    limits_mm = {}
    for when, text in zip(_working_days(start), typed, strict=False):
        if text:
            day = (when - start).days + 1
            limits_mm[day] = min(parse_metres(text), MAX_LOSS_MM)

    last_day = max(limits_mm, default=0)
    return [limits_mm.get(day) for day in range(1, last_day + 1)]


def _limits_as_typed(plan: Plan) -> list[str]:
    """The reverse of `_parse_limits`."""
    texts = []
    for when in islice(_working_days(plan.start_date), len(plan.max_loss_mm)):
        limit_mm = plan.loss_limit(plan.day_of(when))
        if limit_mm is None:
            texts.append("")
        else:
            texts.append(metres(limit_mm, grouped=False))
    return texts


def _working_days(start: date) -> Iterator[date]:
    """Those of about three years from `start`."""
    last = start.replace(year=start.year + 3, day=1)
    closed = calendar.closed_dates(start, last)
    return (day for day in calendar.dates(start, last) if day not in closed)
