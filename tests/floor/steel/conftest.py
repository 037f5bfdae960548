import pytest

from orders.models import Section
from tests import factory


@pytest.fixture
def truss(week):
    """The section's truss is bought at 12 m, and offcuts are kept from 1 m."""
    kind = factory.steel()
    Section.objects.update(truss=kind)
    return kind
