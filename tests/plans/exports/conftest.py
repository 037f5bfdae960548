import pytest

from planner.site.examples.recipes import add_section
from tests import factory
from tests.plans.exports.fetching import HOSTILE_NAMES


@pytest.fixture
def small_plan(db):
    """One pour of 3 × 2.35 m with 10 mm separators, curing for two days, and an empty form."""
    add_section(factory.SECTION, cure_days=2, gap_mm=10)
    factory.forms(1)
    factory.forms(1, length_mm=2_000)
    factory.order({2350: 3}, number="1041", customer="Obra São João", mark="Hall", due=5)
    return factory.plan()


@pytest.fixture(params=HOSTILE_NAMES)
def hostile_plan(request, db):
    """Everything that a user can name has the plan's name."""
    name = request.param
    factory.section(name)
    (form,) = factory.forms(1)
    form.name = name
    form.save()
    factory.order({2350: 1}, number=name, section=name, customer=name, mark=name)
    return factory.plan(name=name)
