"""The bars that reinforce each beam of an order line, such as 2 × 8 mm.

`parse_extra_bars` reads what people write. `ExtraBars.code` is the one text that is stored and
exported, and `str()` is what people read.

A line's bars are stored in its beam type. Stock, castings and plans all go by beam type, so none
of them can take a plain beam for a reinforced one. Forms go by section, so both share a form.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.formats import number_format
from django.utils.translation import gettext as _

MIN_DIAMETER_MM = 3
MAX_DIAMETER_MM = 40
MAX_BARS_OF_A_DIAMETER = 20
MAX_DIAMETERS = 4
MAX_TEXT = 100


class Bars(NamedTuple):
    """So many bars of one diameter, in each beam."""

    number: int
    diameter_mm: Decimal

    def __str__(self) -> str:
        return f"{self.number} × {number_format(self.diameter_mm)} mm"


@dataclass(frozen=True)
class ExtraBars:
    """One entry for each diameter, thinnest first. False for a plain beam, which has none."""

    bars: tuple[Bars, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.bars)

    def __iter__(self) -> Iterator[Bars]:
        return iter(self.bars)

    def __str__(self) -> str:
        """Such as "2 × 6.3 mm + 1 × 10 mm", in the user's notation."""
        return " + ".join(str(bars) for bars in self)

    @property
    def code(self) -> str:
        """Such as "2x6.3+1x10", in every language."""
        return "+".join(f"{number}x{diameter}" for number, diameter in self)

    @property
    def suffix(self) -> str:
        """What follows a beam's length: " + 2 × 8 mm", or nothing for a plain beam."""
        return f" + {self}" if self else ""


NO_BARS = ExtraBars()

_NONE = re.compile(r"[-–—]*|0+([.,]0+)?|no|none|n/a|n[aã]o|nenhuma?|sem( adicional| refor[cç]o)?")

# A comma parts two entries only before a space, since “2x6,3” has a decimal one.
_BETWEEN_ENTRIES = re.compile(r"[+;&]|, | and | e | mais ")

_NUMBER = r"(?P<number>[0-9]{1,4})"
_DIAMETER = r"(?P<diameter>[0-9]{1,4}(?:[.,][0-9]{1,2})?)"
_TIMES = r"[x×*]"
_SIGN = r"(?:[ø⌀∅φϕ]|fi|phi|di[aâ]m?\.?)"
_BARS_OF = r"(?:(?:bars?|rebars?|barras?|ferros?|fios?)(?: of| de)?|of|de)"

# Something must tell the number from the diameter: “2 8” could be either way round.
_SPELLINGS = [
    re.compile(spelling)
    for spelling in (
        rf"{_NUMBER} ?(?:{_TIMES}|{_BARS_OF}) ?{_SIGN}? ?{_DIAMETER} ?(?:mm)?",  # 2 barras de 8
        rf"{_NUMBER} ?{_SIGN} ?{_DIAMETER} ?(?:mm)?",  # 2ø8
        rf"{_NUMBER} {_DIAMETER} ?mm",  # 2 8mm
        rf"{_SIGN} ?{_DIAMETER} ?(?:mm)? ?{_TIMES} ?{_NUMBER}",  # ø8 x 2
        rf"{_DIAMETER} ?mm ?{_TIMES} ?{_NUMBER}",  # 8 mm x 2
    )
]


@lru_cache(maxsize=1000)  # a file or a page has the same few on thousands of lines
def parse_extra_bars(text: str) -> ExtraBars:
    """Read "2 × 8 mm", "2x8" or "2Ø6,3 + 1ø10". Raises ValueError with a text for the user."""
    if len(text) > MAX_TEXT:
        raise ValueError(_("Extra bars take %(most)d characters at most.") % {"most": MAX_TEXT})

    written = " ".join(text.split())
    if _NONE.fullmatch(written.lower()):
        return NO_BARS

    numbers: Counter[Decimal] = Counter()
    for entry in _BETWEEN_ENTRIES.split(written.lower().removeprefix("+")):
        number, diameter = _read_entry(entry.strip(), written)
        numbers[diameter] += number

    extra_bars = ExtraBars(tuple(Bars(numbers[diameter], diameter) for diameter in sorted(numbers)))
    _check_limits(extra_bars, written)
    return extra_bars


def _read_entry(entry: str, written: str) -> Bars:
    for spelling in _SPELLINGS:
        match = spelling.fullmatch(entry)
        if match:
            diameter = Decimal(match["diameter"].replace(",", "."))
            # 8.0 is written 8, and 10 is not written 1E+1.
            return Bars(int(match["number"]), Decimal(f"{diameter.normalize():f}"))

    problem = _(
        "“%(text)s” cannot be read as extra bars. Write how many and their diameter in mm, "
        "such as 2x8 or 2x6.3 + 1x10."
    )
    raise ValueError(problem % {"text": written})


def _check_limits(extra_bars: ExtraBars, written: str) -> None:
    if len(extra_bars.bars) > MAX_DIAMETERS:
        problem = _("“%(text)s”: a beam takes extra bars of %(most)d diameters at most.")
        raise ValueError(problem % {"text": written, "most": MAX_DIAMETERS})

    for number, diameter in extra_bars:
        if not MIN_DIAMETER_MM <= diameter <= MAX_DIAMETER_MM:
            problem = _(
                "“%(text)s”: a bar's diameter is from %(least)d to %(most)d mm. "
                "Write how many first, such as 2x8."
            )
            limits = {"least": MIN_DIAMETER_MM, "most": MAX_DIAMETER_MM}
            raise ValueError(problem % {"text": written, **limits})

        if not 1 <= number <= MAX_BARS_OF_A_DIAMETER:
            problem = _("“%(text)s”: each beam takes from 1 to %(most)d bars of a diameter.")
            raise ValueError(problem % {"text": written, "most": MAX_BARS_OF_A_DIAMETER})


class ExtraBarsField(forms.CharField):
    """Cleans typed text to `ExtraBars`. It may be left empty."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def clean(self, value: Any) -> ExtraBars:
        try:
            return parse_extra_bars(super().clean(value))
        except ValueError as error:
            raise ValidationError(str(error)) from error


class ExtraBarsColumn(models.Field):
    """Holds `ExtraBars` in a table, as their code."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_query: Any) -> ExtraBars:
        return parse_extra_bars(value or "")  # None comes from an outer join

    def to_python(self, value: ExtraBars | str) -> ExtraBars:
        if isinstance(value, ExtraBars):
            return value
        return parse_extra_bars(value)

    def get_prep_value(self, value: ExtraBars | str) -> str:
        return self.to_python(value).code
