"""`rediss://` reaches only a server whose certificate can be trusted."""

import pytest

from tests.operations.deployment import castplan, succeeds
from tests.operations.services import RedisOverTLS
from tests.operations.visitor import Visitor

pytestmark = pytest.mark.slow

ASK = "from planner.plans.worker import jobs; print(jobs.broker_answers())"


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    with RedisOverTLS(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.mark.parametrize(
    ("address", "is_trusted"),
    [
        ("localhost:{port}/0", False),
        ("127.0.0.1:{port}/0?ssl_ca_certs={authority}", False),  # not the certificate's name
        ("127.0.0.1:{port}/0?ssl_cert_reqs=none", True),
    ],
)
def test_a_certificate_is_verified_unless_that_is_turned_off(redis, tmp_path, address, is_trusted):
    url = "rediss://" + address.format(port=redis.port, authority=redis.certificate)
    asked = castplan(tmp_path, "shell", "-v0", "-c", ASK, "--redis-url", url)

    assert succeeds(asked).strip() == str(is_trusted)
    assert ("certificate verify failed" in asked.stderr) != is_trusted


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_a_plan_is_made_through_a_private_authority(site, redis):
    url = f"rediss://localhost:{redis.port}/0?ssl_ca_certs={redis.certificate}"
    with site.app(env={"REDIS_URL": url}) as app:
        plan = Visitor(app.url).sign_in().plan(site.ids["small"], site.ids["forms"])
        site.wait_for(plan, "done")
