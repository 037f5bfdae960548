"""Whoever wrote an entry, the history is read in the reader's language."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from orders.models import BeamType, RoomSettings, Section
from planner.common import history
from planner.common.history_wording import stored_label, stored_subject, stored_value
from planner.plant.models import DailyLimit, Downtime, ExtraWorkday, Form, LimitOnDate

FIRST = date(2031, 2, 3)
LAST = date(2031, 2, 4)
POURS = DailyLimit(kind="pours", most=Decimal(18))

RECORDS = [
    Downtime(form=Form(name="F1, 2031-01-01"), first_day=FIRST, last_day=LAST),
    ExtraWorkday(date=FIRST),
    POURS,
    LimitOnDate(limit=POURS, date=FIRST),
    RoomSettings(),
    BeamType(section=Section(name="H1.2"), length_mm=4600),
]


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: type(record).__name__)
@pytest.mark.parametrize(("writer", "reader"), [("en", "pt-br"), ("pt-br", "en")])
def test_a_subject_reads_as_its_record_does(record, writer, reader):
    with translation.override(writer):
        entry = history.change(None, record, "created")
        as_written = str(record)

    with translation.override(reader):
        assert stored_subject(entry) == str(record) != as_written


def test_measures_are_in_the_readers_notation_and_names_are_as_typed():
    with translation.override("pt-br"):
        assert stored_label("H1.2 × 4.60 m + 2 × 6.3 mm 1.5") == "H1.2 × 4,60 m + 2 × 6,3 mm 1.5"
        assert stored_value("11.95", "Length (m)") == "11,95"
        assert stored_value("11.95", "Address and contact") == "11.95"
        assert stored_value("3 × H8 × 4.60 m", "Scrap") == "3 × H8 × 4,60 m"


def test_a_choice_is_stored_by_its_label():
    assert history.facts(POURS)["Limit"] == "Pours a day"
