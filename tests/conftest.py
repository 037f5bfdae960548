import hypothesis
import pytest
from django.test import Client
from django.utils import translation

from planner.site.examples.recipes import add_section
from tests import factory
from tests.downloads import HOSTILE_NAMES

# By default an example fails if it takes 200 ms, as any may while the machine does other work.
hypothesis.settings.register_profile(
    "untimed",
    deadline=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
    derandomize=True,
    database=None,
)
hypothesis.settings.load_profile("untimed")


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for test in items:
        if test.get_closest_marker("sweep"):
            test.add_marker("slow")

        # So that CI can run these on PostgreSQL too.
        asks_for_it = {"db", "transactional_db"}.intersection(test.fixturenames)
        if asks_for_it or test.get_closest_marker("django_db"):
            test.add_marker("database")


@pytest.fixture(scope="session")
def django_db_modify_db_settings_parallel_suffix():
    """Each process already has its own database, and a real worker must find it by its name."""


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
