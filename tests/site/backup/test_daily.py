from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from planner.plant.models import Factory
from planner.site.backup import daily

pytestmark = pytest.mark.django_db(transaction=True)

FIRST_NIGHT = datetime(2027, 3, 1, 1, 0, tzinfo=UTC)


@pytest.fixture
def folder(settings, tmp_path):
    settings.BACKUP_DIR = tmp_path
    return tmp_path


def names(folder):
    return sorted(file.name for file in folder.iterdir())


def test_the_latest_seven_are_kept_and_nothing_else_is_deleted(folder):
    Factory.objects.create(pk=1, time_zone="America/Sao_Paulo")
    earlier = [f"daily-2027-02-{day:02}.zip" for day in (1, 2, 3, 10, 11, 12, 13)]
    others = ["daily-2099-01-01.zip", "daily-mine.zip"]
    for name in earlier + others:
        (folder / name).touch()

    with time_machine.travel(FIRST_NIGHT):  # still February in the factory
        daily.back_up()

    assert names(folder) == [*earlier[1:], "daily-2027-02-28.zip", *others]


def test_a_day_is_backed_up_once(folder):
    Factory.objects.create(pk=1)
    with time_machine.travel(FIRST_NIGHT):
        daily.back_up()
    [file] = folder.iterdir()
    first = file.read_bytes()

    with time_machine.travel(FIRST_NIGHT + timedelta(hours=12)):
        daily.back_up()

    assert (names(folder), file.read_bytes()) == ([file.name], first)


def test_an_empty_factory_is_not_backed_up(folder):
    daily.back_up()
    assert names(folder) == []
