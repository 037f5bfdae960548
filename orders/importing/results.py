"""The reader's result, a Reading, with its parts and the Choices that steer it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from orders.importing.cells import Cell, Place
from orders.importing.tables.detection import Table
from orders.importing.tables.headers import Header
from orders.importing.tables.vocabulary import MEASURES, Field
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit

# What the planner can give where the file has none.
SUPPLIABLE = (Field.ORDER, Field.CUSTOMER, Field.DUE, Field.SECTION)


@dataclass(frozen=True)
class Choices:
    """The planner's answers and corrections. The file decides whatever is left unsaid."""

    unit: Unit | None = None
    dates: DateOrder | None = None
    sheets: frozenset[str] | None = None
    columns: Mapping[str, Mapping[Field, int]] = field(default_factory=dict)  # by ColumnMap.key
    supplied: Mapping[Field, Cell] = field(default_factory=dict)  # for what the file lacks
    again: bool = False  # what looks like a duplicate is not one
    checked: bool = False  # the planner has seen the doubts, and the lines are right as read
    prefix: str = ""  # for the order numbers of the file


@dataclass
class ColumnMap:
    """Which column holds which field, for all the tables that have the same header."""

    key: str  # the same each time the file is read, so that the planner's choices can name it
    header: Header
    tables: list[Table]
    columns: dict[Field, int] = field(default_factory=dict)
    unit: Unit | None = None
    decimal_mark: str | None = None
    is_left_out: bool = False

    @property
    def has_measures(self) -> bool:
        """Whether both the length and the quantity have a column."""
        return self.columns.keys() >= MEASURES


@dataclass(frozen=True)
class Part:
    """The lines under one header or one title."""

    place: Place
    is_summary: bool = False  # going by its title


@dataclass
class Line:
    """An order line: its cells as written, and the values read from them.

    A value that could not be read stays empty or 0, and the reading has a problem for it.
    """

    place: Place
    cells: dict[Field, Cell]
    part: Part
    origins: dict[Field, Place] = field(default_factory=dict)  # of cells taken from captions
    order: str = ""
    customer: str = ""
    due: date | None = None
    section: str = ""
    length_mm: int = 0
    quantity: int = 0
    mark: str = ""

    def get(self, name: Field) -> str | date | None:
        """The value of one of the SUPPLIABLE fields, which are named as their attributes are."""
        return getattr(self, name)

    def set(self, name: Field, value: str | date | None) -> None:
        setattr(self, name, value)


@dataclass(frozen=True)
class Objection:
    """A reason not to import the file."""

    cause: str
    place: Place | None = None
    # The choice that would settle it: the name of one of the Choices, or a Field to supply.
    asks: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


@dataclass
class Reading:
    """All that the reader made of a file. Each of its steps fills in a part."""

    checked: bool = False  # as in Choices
    is_prefixed: bool = False
    is_count: bool = False  # of stock: its lines have no order, and may have no beams

    sheets: dict[str, bool] = field(default_factory=dict)  # whether each was read
    column_maps: list[ColumnMap] = field(default_factory=list)
    dates: DateOrder | None = None

    lines: list[Line] = field(default_factory=list)
    orders: list[list[Line]] = field(default_factory=list)
    totals: dict[Place, Cell] = field(default_factory=dict)  # the quantities in rows of totals
    # The fields that some order has no value for in the file itself.
    lacking: set[Field] = field(default_factory=set)

    problems: list[Objection] = field(default_factory=list)  # any one stops the import
    asked: set[str] = field(default_factory=set)  # the `asks` of those problems
    notes: list[str] = field(default_factory=list)  # what was assumed or left out

    def refuse(self, cause: str, place: Place | None = None, asks: str = "") -> None:
        self.problems.append(Objection(cause, place, asks))
        self.asked.add(asks)

    def doubt(self, cause: str, place: Place) -> None:
        """Stop at what may be misread, until the planner has checked it."""
        if self.checked:
            self.notes.append(str(Objection(cause, place)))
        else:
            self.refuse(cause, place, asks="checked")
