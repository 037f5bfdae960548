"""run.py, in a clone whose requirements are empty so that it needs no network."""

import shutil
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

import run as run_py
from tests.operations.deployment import castplan, refusal, succeeds
from tests.operations.running import ROOT


@pytest.mark.slow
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


@pytest.mark.parametrize(
    ("python", "cause"),
    [
        (((3, 10), "win-amd64", 64, False), "3.11 or later"),
        (((3, 15), "linux-x86_64", 64, False), "not made for Python 3.15"),
        (((3, 13), "win32", 32, False), "not made for a 32-bit Python"),
        (((3, 13), "win-arm64", 64, False), "not made for Windows on ARM"),
        (((3, 14), "win-amd64", 64, True), "free-threaded"),
    ],
)
def test_it_names_what_is_wrong_with_a_python(python, cause):
    assert cause in run_py.obstacle(*python)


@pytest.mark.parametrize("platform", ["win-amd64", "linux-aarch64", "macosx-14.0-arm64"])
def test_it_takes_the_versions_that_the_package_declares(platform):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = SpecifierSet(project["requires-python"])
    for minor in range(8, 20):
        is_taken = run_py.obstacle((3, minor), platform, 64, False) is None
        assert is_taken == (f"3.{minor}" in declared)
