"""Numbers of beams and amounts of material, as people read and type them."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.template.defaultfilters import floatformat
from django.utils.translation import gettext

MAX_QUANTITY = 100_000


def count_text(number: int) -> str:
    """A whole number, with its thousands grouped in the user's notation."""
    return floatformat(number, "0g")


def amount_text(quantity: Decimal) -> str:
    """A quantity of material, to the precision that its size deserves."""
    return floatformat(quantity, "3g" if quantity < 10 else "1g")


def percent_of(part: int, whole: int) -> float | None:
    """To one decimal. None where there is no whole."""
    if not whole:
        return None
    return round(100 * part / whole, 1)


class QuantityField(forms.IntegerField):
    """A number of beams, in digits only: an IntegerField would read “1.000” as one."""

    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})

    def __init__(self, least: int = 1, most: int = MAX_QUANTITY, **options: Any) -> None:
        super().__init__(**options)
        self.least = least
        self.most = most

    def to_python(self, value: Any) -> int | None:
        text = "" if value is None else str(value).strip()
        if not text:
            return None

        is_whole = re.fullmatch(r"[0-9]{1,9}", text)
        if not is_whole or not self.least <= int(text) <= self.most:
            problem = gettext("Type a whole number from %(least)d to %(most)d.")
            raise forms.ValidationError(problem % {"least": self.least, "most": self.most})
        return int(text)


class AmountField(forms.DecimalField):
    """A quantity typed with a point or a comma."""

    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput(attrs={"inputmode": "decimal"})
        super().__init__(min_value=0, localize=True, widget=widget, **options)

    def prepare_value(self, value: Any) -> Any:
        """Show an amount without the trailing zeros that the database adds."""
        if isinstance(value, Decimal):
            return Decimal(f"{value.normalize():f}")
        return value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = value.replace(",", ".")
        return super().to_python(value)
