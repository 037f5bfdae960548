"""The `castplan` command, which manage.py and run.py also end in."""

import io
import os
import subprocess
import sys

from planner.site import environment

HELP = """\
usage: castplan [COMMAND] [SETTINGS] [OPTIONS]

Production planning for precast concrete beam factories.

commands:
  start            run the web server and its workers (the default)
  worker           run one more worker
  import_orders    import orders from a spreadsheet or a CSV file
  example          fill an empty factory with an example
  backup           write the whole factory to one file
  restore          read the whole factory from such a file
  changepassword   set the password of a user who cannot sign in
  solve            plan problem files, without a database
  cut              cut steel lists, without a database
  test             run the test suite (in a clone)

settings, for every command:
  --data-dir DIR       where the factory is kept (now: {data_dir})
  --backup-dir DIR     where `start` keeps a week of daily backups
  --hosts NAMES        the names that people type to reach this server, with commas between
  --https              a proxy in front of Castplan speaks HTTPS
  --database-url URL   use PostgreSQL
  --redis-url URL      use Redis
  --pulse-seconds N    how often workers report
  --silence-seconds N  how long a worker may be silent before it counts as dead

`castplan --version` prints the version.
`castplan COMMAND --help` lists a command's options. Django's own commands work as well."""

# Each of these flags sets an environment variable, and takes a value.
SETTINGS = {
    "--data-dir": ("CASTPLAN_DATA_DIR", "a folder"),
    "--backup-dir": ("CASTPLAN_BACKUP_DIR", "a folder"),
    "--hosts": ("CASTPLAN_HOSTS", "names"),
    "--database-url": ("DATABASE_URL", "an address"),
    "--redis-url": ("REDIS_URL", "an address"),
    "--pulse-seconds": ("CASTPLAN_PULSE_SECONDS", "a number"),
    "--silence-seconds": ("CASTPLAN_SILENCE_SECONDS", "a number"),
}
FLAGS_WITHOUT_DATA = {"-h", "--help", "--dry-run"}
# Django gives every command these. They work, but --help leaves them out.
DJANGO_OPTIONS = {
    "--version",
    "--verbosity",
    "--settings",
    "--pythonpath",
    "--traceback",
    "--no-color",
    "--force-color",
    "--skip-checks",
}
# These need the tables and, unlike the site's own commands, cannot reach the code that makes them.
NEED_TABLES = {"import_orders", "changepassword"}


def main() -> None:
    _write_any_letter()
    arguments = _take_settings(sys.argv[1:])

    # Imports come late, so that `solve` starts without Django and the rest without OR-Tools.
    match arguments:
        case ["-h" | "--help", *_] | ["help"]:
            print(HELP.format(data_dir=environment.data_dir()))
        case ["--version" | "version"]:
            print(f"castplan {environment.version()}")
        case ["test", *options]:
            sys.exit(_test(options))
        case ["solve", *options]:
            from planner.site import solve_command

            sys.exit(solve_command.main(options))
        case ["cut", *options]:
            from planner.site import cut_command

            sys.exit(cut_command.main(options))
        case [command, *options] if not command.startswith("-"):
            _manage(command, options)
        case options:
            _manage("start", options)


def _write_any_letter() -> None:
    """A console may lack a name's letters. On Windows a file or a pipe would too, without UTF-8."""
    encoding = "utf-8" if sys.platform == "win32" else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _take_settings(arguments: list[str]) -> list[str]:
    """Move the settings' flags to the environment, which is read before any command is parsed."""
    rest = []
    words = iter(arguments)
    for word in words:
        flag, _, value = word.partition("=")
        if flag == "--https":
            os.environ["CASTPLAN_HTTPS"] = value or "1"
        elif flag in SETTINGS:
            variable, what = SETTINGS[flag]
            value = value or next(words, "")
            if not value or value.startswith("-"):
                sys.exit(f"{flag} needs {what}.")
            os.environ[variable] = value
        else:
            rest.append(word)

    return rest


def _manage(command: str, options: list[str]) -> None:
    """Run a Django command, ending an expected failure with a sentence and no traceback."""
    from django.core.management import BaseCommand, CommandError, execute_from_command_line
    from django.db import DatabaseError

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.site.settings")
    BaseCommand.suppressed_base_arguments = DJANGO_OPTIONS

    try:
        if command != "help" and FLAGS_WITHOUT_DATA.isdisjoint(options):
            _prepare_data(command)
        execute_from_command_line(["castplan", command, *options])
    except (CommandError, DatabaseError) as error:
        if "--traceback" in options:
            raise
        if isinstance(error, DatabaseError):
            sys.exit(f"The database cannot be used: {error}")
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)


def _prepare_data(command: str) -> None:
    import django

    environment.prepare_data_dir()

    if command in NEED_TABLES:
        django.setup()
        from planner.site.backup.upgrade import upgrade

        upgrade()


def _test(arguments: list[str]) -> int:
    if environment.INSTALLED:
        sys.exit("The tests are not installed. In a clone, run: python3 run.py test")

    in_parallel = "--numprocesses=logical"  # a later `-n 0` overrides it
    command = [sys.executable, "-m", "pytest", in_parallel, *arguments]
    return subprocess.call(command, cwd=environment.ASSETS)
