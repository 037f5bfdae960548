from contextlib import ExitStack, contextmanager
from functools import cache

import pytest

from tests.operations.deployment import Deployment, succeeds
from tests.operations.services import EmbeddedBroker, PostgreSQL, Redis, SQLite

# What only PostgreSQL and Redis do has tests of its own, which are no sweep.
SET_UPS = ["embedded", pytest.param("postgresql", marks=pytest.mark.sweep)]


@contextmanager
def deployed(set_up, folder):
    data_dir = folder / "data"
    if set_up == "embedded":
        database = SQLite(data_dir / "castplan.sqlite3")
        yield Deployment(data_dir, database, EmbeddedBroker(data_dir / "broker.sqlite3"))
    else:
        with PostgreSQL() as database, Redis(folder) as broker:
            yield Deployment(data_dir, database, broker)


@pytest.fixture
def deploy(tmp_path_factory):
    """Makes factories that have never been started."""
    with ExitStack() as stack:
        yield lambda kind: stack.enter_context(deployed(kind, tmp_path_factory.mktemp(kind)))


@pytest.fixture(params=SET_UPS)
def fresh(request, deploy):
    return deploy(request.param)


@pytest.fixture(scope="session")
def deploy_once(tmp_path_factory):
    """The same, for factories that last as long as the run."""
    with ExitStack() as stack:
        yield lambda kind: stack.enter_context(deployed(kind, tmp_path_factory.mktemp(kind)))


@pytest.fixture(scope="session")
def migrated(deploy_once):
    """Gives a set-up's empty tables, to be copied. Migrating takes as long as four commands."""

    @cache
    def tables(set_up):
        site = deploy_once(set_up)
        succeeds(site.run("migrate"))
        return site.database

    return tables


@pytest.fixture(params=SET_UPS)
def empty(request, deploy, migrated):
    """A factory that has its tables, and no user yet."""
    site = deploy(request.param)
    site.database.copy_from(migrated(request.param))
    return site


@pytest.fixture(scope="session")
def original(deploy_once, migrated):
    """Gives the factory that each `site` of a set-up copies, and so fills it once."""

    @cache
    def founded(set_up):
        site = deploy_once(set_up)
        site.database.copy_from(migrated(set_up))
        site.ids = site.call("found")
        return site

    return founded


@pytest.fixture(scope="module", params=SET_UPS)
def site(request, original, tmp_path_factory):
    """A factory that a module's tests share. `site.ids` has what `scripts.found` made."""
    set_up = request.param
    with deployed(set_up, tmp_path_factory.mktemp(set_up)) as site:
        site.database.copy_from(original(set_up).database)
        site.ids = original(set_up).ids
        yield site
