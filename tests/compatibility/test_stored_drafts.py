"""The drafts of each release can be reviewed and released, on its last day and on the next."""

import json

import pytest

from tests.operations.deployment import castplan, succeeds
from tests.operations.running import ROOT

pytestmark = pytest.mark.slow


def test_stored_drafts_open_and_are_released_unless_an_obstacle_is_named(release, tmp_path):
    release.copy_data_folder(tmp_path)
    code = (
        "from django.core.management import call_command; call_command('migrate', verbosity=0); "
        "from tests.compatibility import release_drafts; "
        f"release_drafts.main({str(release.folder)!r})"
    )
    drafts = json.loads(succeeds(castplan(tmp_path, "shell", "-v0", "-c", code, cwd=ROOT)))

    assert {draft["days"] for draft in drafts if draft["released"]} == {0, 1}
    for draft in drafts:
        assert (draft["statuses"], draft["past_kept"]) == ([200], True)
        assert draft["released"] == (not draft["obstacles"])
