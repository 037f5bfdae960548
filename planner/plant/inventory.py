"""The forms as a whole."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import Any

from django.db.models import QuerySet
from django.forms import ModelForm

from orders.models import Section
from planner.common import history, records
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.names import name_key
from planner.plant.models import Form


def usable_forms() -> QuerySet[Form]:
    return Form.objects.filter(active=True, archived=False).prefetch_related("sections")


def longest_beam(forms: Iterable[Form], section: Section) -> int:
    """The longest beam of the section that one of these forms takes: 0 where none does."""
    return max((form.capacity_mm for form in forms if form.takes(section)), default=0)


def longest_beams() -> dict[str, int]:
    """By section name, the longest beam that an active form takes."""
    forms = list(usable_forms())
    return {section.name: longest_beam(forms, section) for section in Section.objects.all()}


@factory_lock()
def save_forms(user: Actor, page: ModelForm[Any], before: history.Facts | None) -> str:
    """Save a form, and as many more like it as the page asks for. Returns their names."""
    first = records.save(user, page, before)
    how_many = page.cleaned_data.get("how_many") or 1
    if how_many == 1:
        return first.name

    names = list(islice(_names_after(first.name), how_many - 1))
    for name in names:
        twin = Form.objects.create(
            name=name, length_mm=first.length_mm, residual_mm=first.residual_mm, active=first.active
        )
        twin.sections.set(first.sections.all())
        history.log(user, twin, Change.Action.CREATED, None, history.facts(twin))
    return f"{first.name} … {names[-1]}"


def next_name(name: str) -> str:
    return next(_names_after(name))


def _names_after(name: str) -> Iterator[str]:
    """F1 is followed by F2, and "Long bed" by "Long bed 2". Taken names are passed over."""
    taken = set(Form.objects.values_list("key", flat=True))

    numbered = re.fullmatch(r"(.*?)([0-9]{1,6})", name, re.DOTALL)
    if numbered:
        stem, digits = numbered.groups()
    else:
        stem = f"{name} "
        digits = "1"

    for number in count(int(digits) + 1):
        candidate = f"{stem[:90]}{number:0{len(digits)}}"
        if name_key(candidate) not in taken:
            yield candidate
