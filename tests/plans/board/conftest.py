import pytest

from tests import factory
from tests.plans.board.using import Board


@pytest.fixture
def plan(plant):
    """Four pours of one beam each, on two days. Order 1 has to be first."""
    factory.order({7000: 2}, due=1)
    factory.order({8000: 2}, due=5)
    return factory.plan()


@pytest.fixture
def board(planner, plan):
    return Board(planner, plan)
