"""run.py, in a clone whose requirements are empty so that it needs no network."""

import shutil
import sys

import pytest

from tests.operations.deployment import castplan, refusal, succeeds
from tests.operations.running import ROOT

pytestmark = pytest.mark.slow


def test_it_installs_only_when_the_environment_is_missing_stale_or_broken(tmp_path):
    shutil.copy(ROOT / "run.py", tmp_path)
    (tmp_path / "manage.py").write_text("import sys; print(sys.prefix, *sys.argv[1:])")
    requirements = tmp_path / "requirements.txt"

    def run():
        return castplan("unused", "backup", "b.zip", program=[sys.executable, tmp_path / "run.py"])

    def installs():
        done = run()
        assert succeeds(done) == f"{tmp_path / '.venv'} backup b.zip\n"
        return "Installing" in done.stderr

    requirements.write_text("")
    assert installs()
    assert not installs()

    requirements.write_text("not a requirement")
    assert "could not be installed" in refusal(run())
    requirements.write_text("# mended")
    assert installs()

    shutil.rmtree(tmp_path / ".venv" / "lib")
    assert installs()
