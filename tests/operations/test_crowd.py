"""A small run of benchmarks.crowd."""

import subprocess
import sys

import pytest

from tests.operations.deployment import succeeds
from tests.operations.running import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.sweep]


def test_six_users_at_once_get_no_error_and_no_empty_paper(fresh):
    command = [sys.executable, "-m", "benchmarks.crowd", "--requests", "300"]
    command += ["--database-url", fresh.env.get("DATABASE_URL", "")]
    command += ["--redis-url", fresh.env.get("REDIS_URL", "")]
    report = succeeds(subprocess.run(command, cwd=ROOT, capture_output=True, text=True))

    assert "\n0 faults" in report
    assert "GET of a PDF 200" in report
    assert "POST /floor/N/record/ 302" in report
