"""The product's settings, but a process halts after the statement that matches HALT_AFTER.

That gives a test the middle of a transaction to kill it in, however fast or slow the machine.
"""

import os
import re
import threading

from django.db.backends.signals import connection_created
from django.dispatch import receiver

from planner.site.settings import *  # noqa: F403
from planner.site.settings import DATA_DIR


def halt(execute, sql, *rest):
    result = execute(sql, *rest)
    if re.search(os.environ["HALT_AFTER"], sql):
        (DATA_DIR / "halted").touch()
        threading.Event().wait()
    return result


@receiver(connection_created)
def lay(connection, **_):
    if halt not in connection.execute_wrappers:
        connection.execute_wrappers.append(halt)
