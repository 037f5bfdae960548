"""No container engine is assumed: the file's commands run as plain processes, on real services."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest
import yaml

from tests import needs
from tests.operations.deployment import castplan, refusal, succeeds
from tests.operations.running import MANAGE, ROOT, Running, fetch, until
from tests.operations.services import free_port
from tests.operations.visitor import Visitor

pytestmark = pytest.mark.slow

HOST = "plan.factory.test"
DOT_ENV = {"POSTGRES_PASSWORD": "p@ss/word", "CASTPLAN_HOSTS": HOST}


@pytest.fixture
def compose(tmp_path):
    program = needs.program("docker-compose")
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)  # away from any real .env

    def run(*arguments, **variables):
        env = {"PATH": os.environ["PATH"], **variables}
        command = [program, *arguments]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    return run


@pytest.fixture
def services(compose):
    return yaml.safe_load(succeeds(compose("config", **DOT_ENV)))["services"]


def test_the_file_is_valid_and_every_service_has_a_health_check(compose, services):
    succeeds(compose("config", "-q", **DOT_ENV))
    assert all(service["healthcheck"]["test"] for service in services.values())


def test_the_databases_health_check_names_its_user(services):
    """Without one it asks for the role `root`, and the server logs a FATAL line each time."""
    postgres = services["postgres"]
    user = postgres["environment"]["POSTGRES_USER"]

    assert postgres["healthcheck"]["test"][-2:] == ["--username", user]


@pytest.mark.parametrize("name", DOT_ENV)
def test_there_is_no_default_for(compose, name):
    others = {key: value for key, value in DOT_ENV.items() if key != name}
    assert f"set {name} in .env" in refusal(compose("config", "-q", **others))


def test_only_the_web_port_is_published_and_only_to_this_machine(services):
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert ports == ["127.0.0.1:8000:8000/tcp"]


def test_the_deployment_checks_are_clean(services, tmp_path):
    check = ["check", "--deploy", "--fail-level", "WARNING"]
    said = succeeds(castplan(tmp_path / "data", *check, env=services["web"]["environment"]))
    assert "no issues (0 silenced)" in said


def test_its_commands_run_a_factory(services, deploy, tmp_path):
    site, port = deploy("postgresql"), free_port()
    # All that differs from the containers is where things are found.
    env = services["web"]["environment"] | site.env | {"PGPASSWORD": os.getenv("PGPASSWORD", "")}

    def here(words):
        program = {"castplan": MANAGE, "python": [sys.executable]}[words[0]]
        rest = (w.replace("8000", str(port)).replace("0.0.0.0", "127.0.0.1") for w in words[1:])
        return [*program, *rest]

    def healthy(name):
        test = here(services[name]["healthcheck"]["test"][1:])
        return castplan(tmp_path / name, env=env, program=test).returncode == 0

    with ExitStack() as stack:

        def up(name):
            assert services[name]["environment"] == services["web"]["environment"]
            command = here(services[name]["command"])
            return stack.enter_context(Running(command, tmp_path / name, env))

        worker = up("worker")  # containers start in any order
        until(lambda: "Waiting for `start`" in worker.log())
        web = up("web")
        until(lambda: f"https://{HOST}/welcome/" in web.log())
        assert not healthy("web")  # nobody answers promises yet
        up("promise-worker")
        until(lambda: all(map(healthy, ["web", "worker", "promise-worker"])))

        url = f"http://127.0.0.1:{port}"
        assert fetch(url, {"Host": HOST}).headers["Location"] == f"https://{HOST}/"
        assert fetch(url, {"Host": "other.test"}).status_code == 400

        ids = site.call("found")
        desk = Visitor(url).behind_https_proxy(HOST).sign_in()
        site.wait_for(desk.plan(ids["small"], ids["forms"]), "done")
        assert all(cookie.secure for cookie in desk.session.cookies)
