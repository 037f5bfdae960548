"""The `castplan` command, which manage.py and run.py also end in."""

import os
import subprocess
import sys
from pathlib import Path

from planner.site import environment


def main() -> None:
    arguments = _take_data_dir(sys.argv[1:])
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        arguments.insert(0, "start")
    if arguments[0] == "test":
        sys.exit(_test(arguments[1:]))
    # Imports wait until here so that `solve` starts without Django, and the rest without OR-Tools.
    if arguments[0] == "solve":
        from planner.site import solve

        sys.exit(solve.main(arguments[1:]))

    from django.core.management import execute_from_command_line

    if "--dry-run" not in arguments:
        try:
            environment.prepare_data_dir()
        except OSError as error:
            sys.exit(f"The data folder cannot be used: {error}. Choose one with --data-dir.")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.site.settings")
    execute_from_command_line(["castplan", *arguments])


def _take_data_dir(arguments: list[str]) -> list[str]:
    """Move --data-dir to the environment: settings need it before any command is parsed."""
    rest = []
    words = iter(arguments)
    for word in words:
        flag, _, value = word.partition("=")
        if flag != "--data-dir":
            rest.append(word)
        elif folder := value or next(words, ""):
            os.environ["CASTPLAN_DATA_DIR"] = str(Path(folder).expanduser().resolve())
        else:
            sys.exit("--data-dir needs a folder.")
    return rest


def _test(arguments: list[str]) -> int:
    if environment.INSTALLED:
        sys.exit("The tests are not installed. In a clone, run: python3 run.py test")
    return subprocess.call([sys.executable, "-m", "pytest", *arguments], cwd=environment.ASSETS)
