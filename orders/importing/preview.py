"""The preview's controls: from what the page sent to Choices, and from a Reading to the page."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.importing.cells import tidy
from orders.importing.results import SUPPLIABLE, Choices, ColumnMap, Line, Reading
from orders.importing.tables.vocabulary import Field
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit
from planner.common.dates import DateInput

_COLUMN_CHOICE = re.compile(rf"column-(\w+)-({'|'.join(Field)})")
_SAMPLE_ROWS = 3


class ChoicesForm(forms.Form):
    unit = forms.TypedChoiceField(
        label=_("Unit of lengths"), choices=Unit, coerce=Unit, empty_value=None, required=False
    )
    dates = forms.TypedChoiceField(
        label=_("Dates"), choices=DateOrder, coerce=DateOrder, empty_value=None, required=False
    )
    order = forms.CharField(
        label=Field.ORDER.label,
        max_length=40,
        required=False,
        help_text=_("Left empty, the next free number is taken."),
    )
    customer = forms.CharField(
        label=Field.CUSTOMER.label,
        max_length=100,
        required=False,
        widget=forms.TextInput({"list": "customers"}),
    )
    due = forms.DateField(label=Field.DUE.label, required=False, widget=DateInput())
    section = forms.CharField(
        label=Field.SECTION.label,
        max_length=100,
        required=False,
        widget=forms.TextInput({"list": "sections"}),
    )
    again = forms.BooleanField(label=_("These are no duplicates: import them"), required=False)
    checked = forms.BooleanField(
        label=_("I have checked these rows: import the lines as shown"), required=False
    )
    order_prefix = forms.CharField(
        label=_("Prefix for the file's order numbers"),
        max_length=30,
        required=False,
        help_text=_("Such as “2027-”. “{customer}-” puts each customer's name first."),
    )

    def __init__(self, data: QueryDict, **options: Any) -> None:
        super().__init__(data, **options)
        self.sent = data
        for name in (*SUPPLIABLE, "order_prefix"):  # a refresh must not wipe what is being typed
            self.fields[name].widget.attrs["hx-preserve"] = True

    def choices(self) -> Choices:
        self.full_clean()
        valid = self.cleaned_data
        columns: dict[str, dict[Field, int]] = defaultdict(dict)
        for name in self.sent:
            if match := _COLUMN_CHOICE.fullmatch(name):
                column_map, column = columns[match[1]], str(self.sent[name])
                if re.fullmatch("[0-9]{1,3}", column):
                    column_map[Field(match[2])] = int(column)
        return Choices(
            unit=valid.get("unit"),
            dates=valid.get("dates"),
            sheets=frozenset(self.sent.getlist("sheet")) if "sheets" in self.sent else None,
            columns=dict(columns),
            supplied={name: tidy(valid[name]) for name in SUPPLIABLE if valid.get(name)},
            again=valid["again"],
            checked=valid["checked"],
            prefix=str(tidy(valid.get("order_prefix", ""))),
        )

    def describe(self, reading: Reading) -> None:
        """Word the empty option of each question as what the file itself says."""
        units = dict.fromkeys(str(each.unit.label) for each in reading.column_maps if each.unit)
        found = {"unit": ", ".join(units), "dates": reading.dates.label if reading.dates else ""}
        for name, answer in found.items():
            if name in reading.asked:
                label = gettext("Choose…")
            elif answer and not self.cleaned_data.get(name):
                label = gettext("Recognised: %(answer)s") % {"answer": answer}
            else:
                label = gettext("As written in the file")
            select: Any = self.fields[name].widget
            select.choices = [("", label), *select.choices]


@dataclass(frozen=True)
class ColumnMapView:
    column_map: ColumnMap

    def sheets(self) -> str:
        return ", ".join(dict.fromkeys(table.sheet.name for table in self.column_map.tables))

    def selects(self) -> list[tuple[Field, int | None]]:
        columns = self.column_map.columns
        # These are rare enough to be offered only where they were seen.
        rare = {Field.UNIT, Field.INCHES} - self.column_map.header.columns.keys()
        return [(name, columns.get(name)) for name in Field if name not in rare]

    def options(self) -> list[tuple[int, str]]:
        return [(column, self.column_map.header.describe(column)) for column in self._shown()]

    def sample(self) -> list[list[str]]:
        rows = self.column_map.tables[0].rows[:_SAMPLE_ROWS]
        return [[str(row.at(c)) for c in self._shown()] for row in rows]

    def _shown(self) -> list[int]:
        rows = [row.cells for row in self.column_map.tables[0].rows[:100]]
        filled = {
            c for row in (self.column_map.header.titles, *rows) for c, x in enumerate(row) if x
        }
        return sorted(filled)


def totals(lines: list[Line]) -> dict[str, int]:
    return {
        "lines": len(lines),
        "beams": sum(line.quantity for line in lines),
        "length_mm": sum(line.quantity * line.length_mm for line in lines),
    }
