"""Whether the disk that holds the factory's data is full."""

import errno
import math
import shutil
import time

from django.conf import settings

LEAST_FREE_BYTES = 1024 * 1024
# PostgreSQL's disk may be in another machine, so only a refused write shows that it is full.
SECONDS_FULL_AFTER_REFUSAL = 60

_full_until = -math.inf  # by time.monotonic()


def is_full() -> bool:
    if time.monotonic() < _full_until:
        return True
    return shutil.disk_usage(settings.DATA_DIR).free < LEAST_FREE_BYTES


def refused_for_space(error: BaseException | None) -> bool:
    """Whether a full disk caused this error. If so, `is_full` says so for a while."""
    global _full_until

    driver_error = getattr(error, "__cause__", None)
    refused = (
        getattr(driver_error, "sqlite_errorname", None) == "SQLITE_FULL"
        or getattr(driver_error, "sqlstate", None) == "53100"  # PostgreSQL's disk_full
        or getattr(error, "errno", None) == errno.ENOSPC
    )
    if refused:
        _full_until = time.monotonic() + SECONDS_FULL_AFTER_REFUSAL
    return refused


def forget_refusal() -> None:
    """A write has succeeded since."""
    global _full_until
    _full_until = -math.inf
