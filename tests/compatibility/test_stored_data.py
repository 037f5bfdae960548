"""A release's database and backup open whole, and give what the release gave."""

import pytest

from planner import engine

pytestmark = pytest.mark.slow

PARTS = ["records", "sign_in", "undone_counts", "downloads", "papers"]


@pytest.fixture(
    scope="module",
    params=[
        "database",
        "backup",
        pytest.param("backup on PostgreSQL", marks=pytest.mark.sweep),
    ],
)
def now(request, release, tmp_path_factory):
    """What today's code gives for the release's factory, on that factory's last day."""
    data_dir = tmp_path_factory.mktemp("released")

    if request.param == "backup on PostgreSQL":
        with release.restored_on_postgresql(data_dir) as env:
            return release.visit(data_dir, PARTS, env)

    if request.param == "backup":
        release.restore_backup(data_dir)
    else:
        release.migrate_database(data_dir)
    return release.visit(data_dir, PARTS)


def without_additions(found, released):
    """`found`, less the fields, columns and sheets that the release did not have. No row goes."""
    if isinstance(found, dict) and isinstance(released, dict):
        kept = [name for name in found if name in released]
        return {name: without_additions(found[name], released[name]) for name in kept}

    if isinstance(found, list) and isinstance(released, list) and len(found) == len(released):
        return [without_additions(*pair) for pair in zip(found, released, strict=True)]

    return found


def downloads(release, kind):
    """What the release gave at each address of this kind."""
    files = release.gave("downloads")
    of_kind = {path: file for path, file in files.items() if path.endswith(f"/{kind}/")}
    assert of_kind
    return of_kind


def test_no_record_is_lost_or_changed(release, now):
    for part, released in release.gave("records").items():
        assert without_additions(now["records"][part], released) == released, part


def test_undoing_a_stored_count_leaves_the_free_stock_that_it_would_have(release, now):
    released = release.gave("undone_counts") if "counts" in release.factory else {}

    assert now["undone_counts"] == released


def test_users_sign_in_with_their_passwords_and_keep_their_roles(release, now):
    assert now["sign_in"] == release.gave("sign_in")


@pytest.mark.parametrize("kind", ["csv", "xlsx", "problem", "plan"])
def test_downloads_keep_their_columns_and_values(release, now, kind):
    for path, released in downloads(release, kind).items():
        assert without_additions(now["downloads"][path], released) == released, path


def test_a_plan_has_gained_no_rule(release, now):
    """A problem file leaves out fields at their defaults, so a new one is not always harmless."""
    for path, released in downloads(release, "problem").items():
        problem = engine.problem_from_json(now["downloads"][path])
        assert problem == engine.problem_from_json(released), path


def test_sheets_and_labels_hold_the_same_facts(release, now):
    for path, released in release.gave("papers").items():
        text = now["papers"][path]
        assert isinstance(text, str), f"{path} gave {text}"

        assert [fact for fact in released["holds"] if fact not in text] == [], path
        assert {fact: text.count(fact) for fact in released["counts"]} == released["counts"], path


def test_released_plan_files_are_still_valid_for_their_problems(release):
    problems = downloads(release, "problem")

    for path, file in downloads(release, "plan").items():
        problem = engine.problem_from_json(problems[path.replace("/plan/", "/problem/")])
        plan = engine.plan_from_json(file)

        engine.verify(problem, plan.pours)
        assert without_additions(engine.plan_to_json(plan), file) == file
