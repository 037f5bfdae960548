"""Send mixed reads and writes to a real server and its workers, and fail on any bad answer."""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from random import Random

from benchmarks.crowd.person import PASSWORD, Person, Tally
from tests.operations.running import MANAGE, App, environment

ADD_USERS = """
from planner.site.models import User
for name in {names}:
    user = User(username=name, is_planner=True, is_manager=True, is_admin=True)
    user.set_password({password!r})
    user.save()
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--database-url", default="", help="an empty one; by default SQLite")
    parser.add_argument("--redis-url", default="", help="by default the embedded broker")
    parser.add_argument("--requests", type=int, default=5000, help="of all users together")
    parser.add_argument("--users", type=int, default=6)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    names = [f"user{number}" for number in range(arguments.users)]
    settings = {"DATABASE_URL": arguments.database_url, "REDIS_URL": arguments.redis_url}

    with tempfile.TemporaryDirectory() as folder:
        add_users = ADD_USERS.format(names=names, password=PASSWORD)
        for command in (["migrate"], ["example", "made-up"], ["shell", "-c", add_users]):
            variables = environment(folder, settings)
            subprocess.run([*MANAGE, *command, "-v0"], env=variables, check=True)

        with App(folder, settings) as app:
            started = time.monotonic()
            tally = work_together(app, names, arguments.requests, arguments.seed)
            seconds = time.monotonic() - started
            tally.faults += ["a traceback in the log"] * app.log().count("Traceback")

    report(tally, seconds)
    sys.exit(1 if tally.faults else 0)


def work_together(app: App, names: list[str], requests: int, seed: int) -> Tally:
    tally = Tally()

    def work(name: str) -> None:
        person = Person(app.url, name, Random(f"{seed} {name}"), tally)
        while len(tally.answers) < requests:
            person.do_something()

    with ThreadPoolExecutor(len(names)) as threads:
        list(threads.map(work, names))
    return tally


def report(tally: Tally, seconds: float) -> None:
    print(f"{len(tally.answers)} requests in {seconds:.0f} s")
    for (kind, status), count in sorted(Counter(tally.answers).items()):
        print(f"{count:6}  {kind} {status}")

    print(f"{len(tally.faults)} faults")
    for fault, count in Counter(tally.faults).most_common():
        print(f"{count:6}  {fault}")


main()
