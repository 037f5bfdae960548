"""Do something once a pulse, in a background thread, whatever went wrong the last time."""

import logging
import threading
import time
from collections.abc import Callable

from django.conf import settings
from django.db import DatabaseError, close_old_connections

logger = logging.getLogger(__name__)


def repeat(work: Callable[..., None], *arguments: object) -> None:
    def keep_working() -> None:
        while True:
            try:
                close_old_connections()
                work(*arguments)
            except DatabaseError as error:
                logger.warning("The database does not answer: %s", error)
            except Exception:
                logger.exception("%s failed", work.__qualname__)
            time.sleep(settings.PULSE_SECONDS)

    threading.Thread(target=keep_working, daemon=True).start()
