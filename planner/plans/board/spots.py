"""How the page and the server name a place on the board."""

from datetime import date
from typing import NamedTuple, Self


class Spot(NamedTuple):
    """A form on a day or, with a line, that line's beams in it. The ids are of the plan's rows."""

    date: date
    form_id: int
    line_id: int | None = None

    def __str__(self) -> str:
        """Such as "2027-01-12_34", or with a line "2027-01-12_34_567"."""
        place = f"{self.date.isoformat()}_{self.form_id}"
        if self.line_id is None:
            return place
        return f"{place}_{self.line_id}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """The reverse of `str`. Raises ValueError."""
        when, *ids = text.split("_")
        if len(ids) not in (1, 2):
            raise ValueError(text)
        return cls(date.fromisoformat(when), *map(int, ids))


class Move(NamedTuple):
    """What was picked up, and where it is dropped. `number` is of beams, not for a whole pour."""

    source: Spot
    target: Spot
    number: int = 1
