"""The week of daily backups that `start` keeps.

A day's backup is made as soon as it is missing: just after midnight on a machine that stays on,
and at the morning's start on one that does not.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError, connection
from django.utils import timezone
from django.utils.translation import gettext_noop

from planner.plant.models import Factory
from planner.site import troubles
from planner.site.backup import backups

DAYS_KEPT = 7
PULSES_PER_LOOK = 30  # a minute
DAILY_FILES = "daily-[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9].zip"

NOT_BACKED_UP = gettext_noop("Today's backup could not be made: %(cause)s")


@contextmanager
def backing_up() -> Iterator[None]:
    """Keep the backups up to date in a thread. Leaving waits for one that has begun."""
    leaving = threading.Event()
    thread = threading.Thread(target=_keep_backing_up, args=[leaving])
    thread.start()
    try:
        yield
    finally:
        leaving.set()
        thread.join()


def _keep_backing_up(leaving: threading.Event) -> None:
    while not leaving.is_set():
        with suppress(DatabaseError):  # which the pages and /healthz report
            back_up()

        connection.close()
        leaving.wait(PULSES_PER_LOOK * settings.PULSE_SECONDS)


def back_up() -> None:
    """Make today's backup unless it is there, and delete those that it makes too many."""
    # Started on the wrong data folder, an empty factory would push the real one's backups out.
    if backups.factory_is_empty():
        return

    today = timezone.localdate(timezone=ZoneInfo(Factory.get().time_zone))
    file = settings.BACKUP_DIR / f"daily-{today}.zip"

    try:
        if not file.exists():
            _save_and_prune(file)
        troubles.clear("backup")
    except OSError as error:
        troubles.report("backup", NOT_BACKED_UP, f"{settings.BACKUP_DIR}: {error.strerror}.")
    except (CommandError, DatabaseError) as error:
        troubles.report("backup", NOT_BACKED_UP, str(error))


def _save_and_prune(file: Path) -> None:
    settings.BACKUP_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    backups.save(file)

    # Files with a later date are from a clock that was wrong, and must not push today's out.
    so_far = sorted(each for each in settings.BACKUP_DIR.glob(DAILY_FILES) if each <= file)
    for old in so_far[:-DAYS_KEPT]:
        old.unlink()
