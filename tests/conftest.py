import pytest
from django.test import Client
from django.utils import translation

from tests import factory


def signed_in(name, **roles):
    client = Client()
    client.user = factory.user(name, **roles)
    client.force_login(client.user, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def planner(db):
    return signed_in("planner", is_planner=True)


@pytest.fixture
def manager(db):
    return signed_in("manager", is_manager=True)


@pytest.fixture
def admin(db):
    return signed_in("admin", is_admin=True)


@pytest.fixture
def plant(db):
    """Section TR 08645, two forms that hold 11.95 m, and no day off."""
    factory.section()
    factory.forms(2)


@pytest.fixture
def case_study(db):
    from planner.site.examples import case_study

    case_study.load()


@pytest.fixture(autouse=True)
def english():
    """A request's language would otherwise linger in the thread for the next test."""
    yield
    translation.deactivate()
