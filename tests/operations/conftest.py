from contextlib import ExitStack, contextmanager
from functools import cache

import pytest

from tests.operations.deployment import Deployment, succeeds
from tests.operations.services import EmbeddedBroker, PostgreSQL, Redis, SQLite

SET_UPS = ["embedded", "postgresql"]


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
def original(tmp_path_factory):
    """Gives the factory that each `site` of a set-up copies, and so migrates and fills it once."""
    with ExitStack() as stack:

        @cache
        def founded(set_up):
            site = stack.enter_context(deployed(set_up, tmp_path_factory.mktemp("original")))
            succeeds(site.run("migrate"))
            site.ids = site.call("found")
            return site

        yield founded


@pytest.fixture(scope="module", params=SET_UPS)
def site(request, original, tmp_path_factory):
    """A factory that a module's tests share. `site.ids` has what `scripts.found` made."""
    set_up = request.param
    with deployed(set_up, tmp_path_factory.mktemp(set_up)) as site:
        site.database.copy_from(original(set_up).database)
        site.ids = original(set_up).ids
        yield site
