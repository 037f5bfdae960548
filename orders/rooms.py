"""The joists that floor a room, and the order lines that they make."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil

from orders.book import LineDraft
from orders.extra_bars import NO_BARS, ExtraBars
from orders.models import RoomSettings


@dataclass(frozen=True)
class Room:
    """Measured between its walls. Joists run along the span, side by side across the width."""

    name: str
    section: str
    span_mm: int
    width_mm: int
    other_span_mm: int | None = None  # at the far end of a skewed room
    extra_bars: ExtraBars = NO_BARS

    @property
    def longest_span_mm(self) -> int:
        return max(self.span_mm, self.other_span_mm or self.span_mm)

    @property
    def shortest_span_mm(self) -> int:
        return min(self.span_mm, self.other_span_mm or self.span_mm)

    @property
    def area_m2(self) -> Decimal:
        mean_span_mm = Decimal(self.longest_span_mm + self.shortest_span_mm) / 2
        return mean_span_mm * self.width_mm / 1_000_000


def lines_of(room: Room, settings: RoomSettings) -> list[LineDraft]:
    """A line for each length of joist, marked with the room's name."""
    quantities = Counter(joist_lengths(room, settings))
    return [
        LineDraft(room.section, length_mm, quantity, room.name, room.extra_bars)
        for length_mm, quantity in quantities.items()
    ]


def joist_lengths(room: Room, settings: RoomSettings) -> list[int]:
    """Each joist's length in millimetres. They step evenly from the longest to the shortest."""
    joists = _number_of_joists(room.width_mm, settings)
    step_mm = Fraction(room.longest_span_mm - room.shortest_span_mm, max(1, joists - 1))

    lengths = []
    for place in range(joists):
        span_mm = room.longest_span_mm - place * step_mm
        needed_mm = span_mm + 2 * settings.bearing_mm
        lengths.append(ceil(needed_mm / settings.rounding_mm) * settings.rounding_mm)
    return lengths


def _number_of_joists(width_mm: int, settings: RoomSettings) -> int:
    """At least one, however narrow the room."""
    joists, rest_mm = divmod(width_mm, settings.spacing_mm)

    rounds_up = settings.counting == RoomSettings.Counting.UP and rest_mm > 0
    if rounds_up or settings.counting == RoomSettings.Counting.DOWN_PLUS_ONE:
        joists += 1
    return max(1, joists)
