"""A pytest plugin that adds each failure to a file, where it outlasts the next run."""

import os
from datetime import datetime
from pathlib import Path

LOG = Path(__file__).parents[1] / "test-failures.log"


def pytest_runtest_logreport(report):
    is_passed_on = "PYTEST_XDIST_WORKER" in os.environ  # to the main process, which writes it
    if report.failed and not is_passed_on:
        with LOG.open("a", encoding="utf-8") as log:
            print(f"FAILED {report.nodeid} at {datetime.now():%Y-%m-%d %H:%M:%S}", file=log)
            print(report.longreprtext, report.capstderr, sep="\n", file=log)
