"""The order as typed: its header and its grid of lines."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders import book
from orders.book import LineDraft
from orders.extra_bars import ExtraBarsField
from orders.importing.pasting import GRID
from orders.importing.tables.vocabulary import Field
from orders.models import Order, Section
from planner.common.dates import DayField
from planner.common.lengths import MetresField, metres
from planner.common.names import name_key
from planner.common.quantities import QuantityField

# Five fields a line: well under DATA_UPLOAD_MAX_NUMBER_FIELDS, and a page that stays quick.
MAX_LINES = 2000
MAX_DAYS_TO_RELEASE = 730


class OrderForm(forms.Form):
    """An order's header. Its lines are `GridRow`s."""

    number = forms.CharField(label=_("Order number"), max_length=40)
    customer = forms.CharField(
        label=_("Customer"),
        max_length=100,
        help_text=_("A new name adds the customer."),
        widget=forms.TextInput({"list": "customers", "autofocus": True}),
    )
    reference = forms.CharField(label=_("Customer's reference"), max_length=100, required=False)
    due_date = DayField(label=_("Due date"), required=False)
    release_date = DayField(label=_("Earliest casting date"), required=False)
    priority = forms.TypedChoiceField(label=_("Priority"), choices=Order.Priority, coerce=int)
    notes = forms.CharField(
        label=_("Notes"), required=False, max_length=2000, widget=forms.Textarea({"rows": 2})
    )
    enquiry = forms.BooleanField(label=_("Only an enquiry, not yet accepted"), required=False)

    def __init__(self, *args: Any, order: Order | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order = order

    def clean_number(self) -> str:
        number: str = self.cleaned_data["number"]
        holder = Order.objects.filter(key=name_key(number)).first()
        if holder and holder != self.order:
            raise ValidationError(
                gettext("Order %(number)s already exists. The next free number is %(free)s.")
                % {"number": holder.number, "free": book.next_number()}
            )
        return number

    def clean(self) -> None:
        due = self.cleaned_data.get("due_date")
        release = self.cleaned_data.get("release_date")
        if not release:
            return

        if due and release > due:
            self.add_error("release_date", gettext("This is after the due date."))
        elif (release - timezone.localdate()).days > MAX_DAYS_TO_RELEASE:
            self.add_error("release_date", gettext("Choose today, or a day in the next two years."))


class SectionField(forms.CharField):
    """Cleans any spelling of a section to the factory's own."""

    def __init__(self) -> None:
        super().__init__()
        self.names = dict(Section.objects.values_list("key", "name"))

    def clean(self, value: Any) -> str:
        name = super().clean(value)
        if name_key(name) not in self.names:
            raise ValidationError(gettext("There is no section “%(name)s”.") % {"name": name})
        return self.names[name_key(name)]


@dataclass
class GridRow:
    """One line as text, exactly as it was typed."""

    typed: dict[Field, str]
    errors: dict[Field, str] = field(default_factory=dict)

    @classmethod
    def of(cls, line: LineDraft) -> "GridRow":
        texts = {
            Field.SECTION: line.section,
            Field.LENGTH: metres(line.length_mm, grouped=False),
            Field.QUANTITY: str(line.quantity),
            Field.MARK: line.mark,
            Field.EXTRA_BARS: str(line.extra_bars),
        }
        return cls(texts)

    @property
    def is_blank(self) -> bool:
        """A section alone is nothing: the grid copies it into each new row."""
        return not any(text.strip() for name, text in self.typed.items() if name != Field.SECTION)

    def cells(self) -> list[tuple[Field, str, str]]:
        """Each cell's column, text and error."""
        return [(name, self.typed.get(name, ""), self.errors.get(name, "")) for name in GRID]


def typed_rows(data: QueryDict) -> list[GridRow]:
    """The rows of a posted grid, which arrives as one list for each column."""
    columns = [data.getlist(name) for name in GRID]
    rows = zip_longest(*columns, fillvalue="")
    return [GridRow(dict(zip(GRID, texts, strict=True))) for texts in rows]


def clean_rows(rows: list[GridRow]) -> list[LineDraft]:
    """The lines in the grid. Each bad cell gets its message before the error is raised."""
    filled = [row for row in rows if not row.is_blank]
    if not filled:
        raise ValidationError(gettext("Type at least one line."))
    if len(filled) > MAX_LINES:
        raise ValidationError(too_many_lines())

    cleaners = {
        Field.SECTION: SectionField(),
        Field.LENGTH: MetresField(),
        Field.QUANTITY: QuantityField(),
        Field.MARK: forms.CharField(required=False, max_length=100),
        Field.EXTRA_BARS: ExtraBarsField(),
    }
    lines = []
    for row in filled:
        line = _clean_row(row, cleaners)
        if line:
            lines.append(line)

    if len(lines) < len(filled):
        raise ValidationError(gettext("Correct the marked lines. Nothing was saved."))
    return lines


def _clean_row(row: GridRow, cleaners: Mapping[Field, forms.Field]) -> LineDraft | None:
    """The row's line, or None after marking its bad cells."""
    values: dict[Field, Any] = {}
    for name, cleaner in cleaners.items():
        try:
            values[name] = cleaner.clean(row.typed[name])
        except ValidationError as error:
            row.errors[name] = error.messages[0]

    if row.errors:
        return None
    return LineDraft(
        section=values[Field.SECTION],
        length_mm=values[Field.LENGTH],
        quantity=values[Field.QUANTITY],
        mark=values[Field.MARK],
        extra_bars=values[Field.EXTRA_BARS],
    )


def too_many_lines() -> str:
    text = gettext("The grid holds %(most)d lines. Split the order, or import it from a file.")
    return text % {"most": MAX_LINES}
