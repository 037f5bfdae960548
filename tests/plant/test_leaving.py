from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.plant.leaving import Leaving

MONDAY = date(2027, 1, 11)
DAYS = st.integers(0, 30).map(lambda offset: MONDAY + timedelta(offset))


def test_beams_whose_rest_ends_on_a_closed_day_leave_on_the_next_working_one():
    leaving = Leaving(lambda day: day.weekday() < 5, yard_days=3)
    wednesday = MONDAY + timedelta(2)
    assert leaving.after_curing(wednesday) == MONDAY + timedelta(7)


@settings(max_examples=200)
@given(closed=st.sets(DAYS), yard_days=st.integers(0, 9), due_date=DAYS)
def test_the_engines_due_day_is_the_last_that_leaves_in_time(closed, yard_days, due_date):
    leaving = Leaving(lambda day: day not in closed, yard_days)
    cure_by = leaving.cure_by(due_date)

    assert leaving.after_curing(cure_by) <= due_date
    assert leaving.after_curing(cure_by + timedelta(1)) > due_date
