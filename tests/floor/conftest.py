from datetime import UTC, datetime, time

import pytest
import time_machine

from planner.plant.models import Factory
from tests.floor.week import MONDAY


@pytest.fixture
def clock():
    """Monday morning. Ask for it before a signed-in client, or the session will have expired."""
    with time_machine.travel(datetime.combine(MONDAY, time(8), UTC)) as traveller:
        yield traveller


@pytest.fixture
def on(clock):
    """Go to the morning of a date."""
    return lambda day: clock.move_to(datetime.combine(day, time(8), UTC))


@pytest.fixture
def week(clock, plant):
    """Two forms of 12 m, one section with one curing day, and work from Monday to Friday."""
    Factory.objects.create(pk=1, workdays=[0, 1, 2, 3, 4])


@pytest.fixture
def manager(clock, manager):
    return manager


@pytest.fixture
def planner(clock, planner):
    return planner


@pytest.fixture
def admin(clock, admin):
    return admin
