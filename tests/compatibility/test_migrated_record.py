"""The record that lay in the released pours can be worked on as castings."""

import json

import pytest

from tests.compatibility.release import RELEASES
from tests.operations.deployment import castplan, succeeds
from tests.operations.running import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    data_dir = tmp_path_factory.mktemp("released")
    (release,) = (release for release in RELEASES if str(release) == "aeb1f70")
    release.copy_data_folder(data_dir)

    code = (
        "from django.core.management import call_command; call_command('migrate', verbosity=0); "
        "from tests.compatibility import work_on; work_on.main()"
    )
    return json.loads(succeeds(castplan(data_dir, "shell", "-v0", "-c", code, cwd=ROOT)))


def test_the_history_tells_since_when_forms_and_downtime_hold(found):
    assert found["forms_added"] == ["2026-04-16"]
    assert found["inactive"] == [["Old bed", "2026-04-16", None]]
    assert found["downtime_entered"] == [["2026-04-16"], ["2026-04-20"]]


def test_an_old_plan_reads_as_before(found):
    assert found["outlooks"]
    assert all(text.startswith(("Ready ", "Covered")) for text in found["outlooks"])


def test_past_days_keep_their_sheets_and_a_missed_pour_can_be_recorded(found):
    assert found["sheets"] == {
        "2026-04-17": {"F1": "stripped", "F2": "stripped", "F3": "cast"},
        "2026-04-22": {"F1": "stripped", "F2": "planned"},
    }
    assert found["cast_late"] == 1


@pytest.mark.parametrize("step", ["put_back", "stripped"])
def test_migrated_castings_move_their_good_beams(found, step):
    moved, good = found[step]
    assert moved == good > 0
