"""The import preview's controls: read the planner's Choices, and show how a file was read."""

import re
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.importing.cells import displayed, tidy
from orders.importing.field_lengths import MAX_LENGTHS
from orders.importing.results import SUPPLIABLE, Choices, ColumnMap, DoubtfulRows, Line, Reading
from orders.importing.tables.vocabulary import OF_THE_BEAMS, Field
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit
from planner.common.dates import DateInput

_COLUMN_CHOICE = re.compile(rf"column-(?P<key>\w+)-(?P<field>{'|'.join(Field)})")
_COLUMN_INDEX = re.compile("[0-9]{1,3}")
_SAMPLE_ROWS = 3
_ROWS_SEARCHED = 100  # for filled columns that have no title


class ChoicesForm(forms.Form):
    unit = forms.TypedChoiceField(
        label=_("Unit of lengths"), choices=Unit, coerce=Unit, empty_value=None, required=False
    )
    dates = forms.TypedChoiceField(
        label=_("Dates"), choices=DateOrder, coerce=DateOrder, empty_value=None, required=False
    )
    order = forms.CharField(
        label=Field.ORDER.label,
        max_length=MAX_LENGTHS[Field.ORDER],
        required=False,
        help_text=_("Left empty, the next free number is taken."),
    )
    customer = forms.CharField(
        label=Field.CUSTOMER.label,
        max_length=MAX_LENGTHS[Field.CUSTOMER],
        required=False,
        widget=forms.TextInput({"list": "customers"}),
    )
    reference = forms.CharField(
        label=Field.REFERENCE.label, max_length=MAX_LENGTHS[Field.REFERENCE], required=False
    )
    due = forms.DateField(label=Field.DUE.label, required=False, widget=DateInput())
    section = forms.CharField(
        label=Field.SECTION.label,
        max_length=MAX_LENGTHS[Field.SECTION],
        required=False,
        widget=forms.TextInput({"list": "sections"}),
    )
    again = forms.BooleanField(label=_("These are no duplicates: import them"), required=False)
    checked = forms.BooleanField(
        label=_("I have checked these rows: import the lines as shown"), required=False
    )
    doubtful_rows = forms.TypedChoiceField(
        label=_("Rows that are hidden, struck through, switched off or sums"),
        choices=[("", _("Choose…")), *DoubtfulRows.choices],
        coerce=DoubtfulRows,
        empty_value=None,
        required=False,
    )
    split_dates = forms.BooleanField(label=_("Make one order for each due date"), required=False)
    update = forms.BooleanField(
        label=_("This is a revised file: update the orders as shown below"), required=False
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
        """The valid answers. An invalid one counts as not given."""
        self.full_clean()
        valid = self.cleaned_data

        sheets = None
        if "sheets" in self.sent:
            sheets = frozenset(self.sent.getlist("sheet"))

        return Choices(
            unit=valid.get("unit"),
            dates=valid.get("dates"),
            sheets=sheets,
            columns=self._chosen_columns(),
            supplied={name: tidy(valid[name]) for name in SUPPLIABLE if valid.get(name)},
            again=valid["again"],
            checked=valid["checked"],
            prefix=str(tidy(valid.get("order_prefix", ""))),
            doubtful_rows=valid.get("doubtful_rows"),
            split_dates=valid["split_dates"],
            update=valid["update"],
        )

    def describe(self, reading: Reading) -> None:
        """Word the empty option of each question as what the file itself says."""
        units = [str(each.unit.label) for each in reading.column_maps if each.unit]
        self._add_empty_option("unit", ", ".join(dict.fromkeys(units)), reading)

        date_order = str(reading.dates.label) if reading.dates else ""
        self._add_empty_option("dates", date_order, reading)

    def _chosen_columns(self) -> dict[str, dict[Field, int]]:
        by_key: dict[str, dict[Field, int]] = {}
        for name in self.sent:
            match = _COLUMN_CHOICE.fullmatch(name)
            if not match:
                continue

            columns = by_key.setdefault(match["key"], {})  # “None” for every field is a choice too
            index = str(self.sent[name])
            if _COLUMN_INDEX.fullmatch(index):
                columns[Field(match["field"])] = int(index)

        return by_key

    def _add_empty_option(self, name: str, recognised: str, reading: Reading) -> None:
        if name in reading.asked:
            label = gettext("Choose…")
        elif recognised and not self.cleaned_data.get(name):
            label = gettext("Recognised: %(answer)s") % {"answer": recognised}
        else:
            label = gettext("As written in the file")

        select: Any = self.fields[name].widget
        select.choices = [("", label), *select.choices]


@dataclass(frozen=True)
class ColumnMapView:
    """A column map as the preview shows it: a few rows, and a select for each field."""

    column_map: ColumnMap
    is_count: bool = False

    def sheets(self) -> str:
        names = [table.sheet.name for table in self.column_map.tables]
        return ", ".join(dict.fromkeys(names))

    def selects(self) -> list[tuple[Field, int | None]]:
        """Each field on offer, with its column."""
        # These are rare enough to be offered only where they were seen.
        hidden = {Field.UNIT, Field.INCHES, Field.DIAMETER} - self.column_map.header.columns.keys()
        if self.is_count:
            hidden |= set(Field) - OF_THE_BEAMS

        columns = self.column_map.columns
        return [(name, columns.get(name)) for name in Field if name not in hidden]

    def options(self) -> list[tuple[int, str]]:
        """Each column on offer, with its name."""
        header = self.column_map.header
        return [(column, header.describe(column)) for column in self._filled_columns()]

    def sample(self) -> list[list[str]]:
        rows = self.column_map.tables[0].rows[:_SAMPLE_ROWS]
        columns = self._filled_columns()
        return [[displayed(row.at(column)) for column in columns] for row in rows]

    def _filled_columns(self) -> list[int]:
        titles = self.column_map.header.titles
        filled = {column for column, title in enumerate(titles) if title}

        for row in self.column_map.tables[0].rows[:_ROWS_SEARCHED]:
            filled.update(column for column, cell in enumerate(row.cells) if cell)
        return sorted(filled)


def totals(lines: list[Line]) -> dict[str, int]:
    return {
        "lines": len(lines),
        "beams": sum(line.quantity for line in lines),
        "length_mm": sum(line.quantity * line.length_mm for line in lines),
    }
