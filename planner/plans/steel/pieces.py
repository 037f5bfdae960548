"""The pieces of steel in some beams: a truss in each, and its extra bars."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from typing import NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders.extra_bars import ExtraBars
from orders.models import Section, SteelKind
from planner.plans.layouts import Day
from planner.production.patterns import Lengths, StoredLengths, to_stored


class EqualBeams(NamedTuple):
    section_id: int
    section: str
    length_mm: int
    extra_bars: ExtraBars
    number: int


class Unplanned(Enum):
    """Why some pieces are in no cutting plan."""

    NO_TRUSS = gettext_noop("This section names no truss. An admin can set one under Sections.")
    NO_KIND = gettext_noop("No kind of steel has this diameter. An admin can add one under Steel.")
    TOO_LONG = gettext_noop("Longer than any bar that is bought. Splice or order them specially.")
    NO_LENGTH = gettext_noop("The section's truss allowance leaves nothing of these beams' length.")


class Steel(NamedTuple):
    """What some pieces are of: a section's truss, or else bars of a diameter."""

    section: str = ""
    diameter_mm: Decimal = Decimal(0)


@dataclass(frozen=True)
class PlainList:
    """Pieces by length, with no word on the bars to cut them from."""

    steel: Steel
    lengths: StoredLengths
    why: Unplanned | None = None

    @property
    def heading(self) -> str:
        return _("Truss cutting list") if self.steel.section else _("Extra bars")

    @property
    def name(self) -> str:
        return self.steel.section or f"{number_format(self.steel.diameter_mm)} mm"

    @property
    def note(self) -> str:
        return _(self.why.value) if self.why else ""


@dataclass
class Pieces:
    by_kind: dict[int, Lengths] = field(default_factory=lambda: defaultdict(Counter))
    unplanned: dict[tuple[Steel, Unplanned], Lengths] = field(
        default_factory=lambda: defaultdict(Counter)
    )

    def unplanned_lists(self) -> list[PlainList]:
        return _in_order(
            PlainList(steel, to_stored(lengths), why)
            for (steel, why), lengths in self.unplanned.items()
        )


class Catalogue:
    """Reads the kinds of steel and the sections once, for any number of beams."""

    def __init__(self) -> None:
        self.kinds = SteelKind.objects.filter(archived=False).in_bulk()
        self._by_diameter = {kind.diameter_mm: kind for kind in self.kinds.values()}
        self._sections = Section.objects.in_bulk()

    def pieces(self, all_beams: Iterable[EqualBeams]) -> Pieces:
        """Sorted into those that each kind's bars can give, and the others."""
        found = Pieces()
        for beams in all_beams:
            for steel, kind, length_mm, number in self._steel_in(beams):
                if kind is None:
                    why = Unplanned.NO_TRUSS if steel.section else Unplanned.NO_KIND
                    found.unplanned[steel, why][length_mm] += number
                elif length_mm <= 0:
                    found.unplanned[steel, Unplanned.NO_LENGTH][beams.length_mm] += number
                elif length_mm > max(kind.bought_mm):
                    found.unplanned[steel, Unplanned.TOO_LONG][length_mm] += number
                else:
                    found.by_kind[kind.pk][length_mm] += number
        return found

    def plain_lists(self, day: Day) -> list[PlainList]:
        """All of a day's pieces: the trusses of each section, then the bars of each diameter."""
        by_steel: dict[Steel, Lengths] = defaultdict(Counter)
        for layout in day.layouts:
            for run in layout.runs:
                beams = EqualBeams(
                    layout.section_id, layout.section, run.length_mm, run.extra_bars, run.number
                )
                for steel, _kind, length_mm, number in self._steel_in(beams):
                    by_steel[steel][length_mm] += number

        return _in_order(PlainList(steel, to_stored(by_steel[steel])) for steel in by_steel)

    def _steel_in(self, beams: EqualBeams) -> list[tuple[Steel, SteelKind | None, int, int]]:
        """The steel, kind, length and number of the trusses, and of each diameter's extra bars."""
        section = self._sections[beams.section_id]
        truss = self.kinds.get(section.truss_id or 0)
        truss_mm = beams.length_mm + section.truss_allowance_mm
        found = [(Steel(section=beams.section), truss, truss_mm, beams.number)]

        for in_each, diameter_mm in beams.extra_bars:
            kind = self._by_diameter.get(diameter_mm)
            steel = Steel(diameter_mm=diameter_mm)
            found.append((steel, kind, beams.length_mm, in_each * beams.number))
        return found


def _in_order(lists: Iterable[PlainList]) -> list[PlainList]:
    return sorted(lists, key=lambda each: (each.steel.diameter_mm, each.steel.section))
