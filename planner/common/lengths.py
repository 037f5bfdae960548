"""Lengths are whole millimetres inside, and metres where people type or read them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import number_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

MAX_LENGTH_MM = 300_000

_METRES = re.compile(
    r"""
    (?=[.,]?\d)             # at least one digit
    (\d{0,9})               # whole metres
    (?:[.,](\d{0,3})0*)?    # millimetres, and nothing finer but zeros
    \s*m?
    """,
    re.IGNORECASE | re.ASCII | re.VERBOSE,
)


def parse_metres(text: str) -> int:
    """Read "2.35" or "2,35" as 2350. Raises ValueError with a text for the user."""
    match = _METRES.fullmatch(text.strip())
    if not match:
        raise ValueError(
            _("“%(text)s” is not a length in metres, such as 2.35 or 2,35 (3 decimals at most).")
            % {"text": text}
        )

    whole, fraction = match.groups("")
    return int(whole or 0) * 1000 + int(fraction.ljust(3, "0"))


def in_metres(length_mm: int) -> Decimal:
    """The exact value, with a third decimal only where it is needed."""
    if length_mm % 10:
        return Decimal(length_mm).scaleb(-3)
    return Decimal(length_mm // 10).scaleb(-2)


def metres(length_mm: int, *, grouped: bool = True) -> str:
    """A length in the user's notation, without its unit. Input fields are not `grouped`."""
    return _metres(length_mm, grouped, get_language())


@lru_cache(maxsize=10_000)  # a day's page shows the same few lengths thousands of times
def _metres(length_mm: int, grouped: bool, language: str | None) -> str:
    return number_format(in_metres(length_mm), force_grouping=grouped)


class MetresField(forms.CharField):
    """Shows metres and cleans to millimetres."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def __init__(self, *, min_mm: int = 1, max_mm: int = MAX_LENGTH_MM, **options: Any) -> None:
        self.min_mm = min_mm
        self.max_mm = max_mm
        super().__init__(**options)

    def prepare_value(self, value: Any) -> Any:
        return metres(value, grouped=False) if isinstance(value, int) else value

    def clean(self, value: Any) -> int | None:
        text = super().clean(value)
        if not text:
            return None

        try:
            length_mm = parse_metres(text)
        except ValueError as error:
            raise ValidationError(str(error)) from error

        if not self.min_mm <= length_mm <= self.max_mm:
            raise ValidationError(
                _("Type a length in metres, from %(least)s to %(most)s.")
                % {"least": metres(self.min_mm), "most": metres(self.max_mm)}
            )
        return length_mm
