#!/usr/bin/env python3
"""Run Castplan from a clone: set up .venv when needed, then hand the command to manage.py."""

from __future__ import annotations  # so that an old Python gets as far as being told so

import hashlib
import os
import signal
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)  # that OR-Tools has wheels for
WHAT_WORKS = "Install a 64-bit Python from 3.11 to 3.14, and run this with it."


def obstacle(version: tuple[int, int], platform: str, bits: int, free_threaded: bool) -> str | None:
    """Why Castplan cannot run on such a Python. pip would only say that it finds no package."""
    if version < OLDEST_PYTHON:
        return f"Castplan needs Python 3.11 or later. {WHAT_WORKS}"

    if version > NEWEST_PYTHON:
        kind, advice = f"Python {version[0]}.{version[1]}", WHAT_WORKS
    elif bits < 64:
        kind, advice = "a 32-bit Python", WHAT_WORKS
    elif platform == "win-arm64":
        kind, advice = (
            "Windows on ARM",
            "Install the x64 build of Python, which Windows 11 emulates.",
        )
    elif free_threaded and platform.startswith("win"):
        kind, advice = "a free-threaded Python on Windows", "Run this with the ordinary build."
    else:
        return None
    return f"OR-Tools, the solver that Castplan uses, is not made for {kind}. {advice}"


def obstacle_here() -> str | None:
    return obstacle(
        version=sys.version_info[:2],
        platform=sysconfig.get_platform(),
        bits=sys.maxsize.bit_length() + 1,
        free_threaded=bool(sysconfig.get_config_var("Py_GIL_DISABLED")),
    )


def venv_works() -> bool:
    """Upgrading the system's Python leaves one that does not, and so does the wrong Python."""
    if not PYTHON.exists():
        return False

    check = "import pip, runpy, sys; sys.exit(runpy.run_path(sys.argv[1])['obstacle_here']())"
    probe = [str(PYTHON), "-I", "-c", check, __file__]
    return subprocess.call(probe, stderr=subprocess.DEVNULL) == 0


def make_venv() -> None:
    """Make .venv unless it works."""
    if venv_works():
        return

    reason = obstacle_here()
    if reason:
        sys.exit(reason)

    try:
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{VENV} could not be made: {error}\nDebian and Ubuntu need python3-venv for it.")


def install(requirements: Path) -> None:
    """Install the pinned packages, unless .venv already holds exactly these."""
    name = requirements.relative_to(ROOT)
    stamp = VENV / ("-".join(name.parts) + ".sha256")
    digest = hashlib.sha256(requirements.read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return

    print(f"Installing {name} into .venv ...", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Standard output belongs to the command, which may be printing data.
    finished = subprocess.run([*pip, "-r", str(requirements)], stdout=sys.stderr)
    if finished.returncode != 0:
        sys.exit("The packages could not be installed. pip gives the cause above.")

    stamp.write_text(digest)


def hand_over(command: list[str]) -> None:
    """Become the command. Windows cannot do that, so there it runs as a child."""
    if os.name != "nt":
        os.execv(PYTHON, command)  # signals then reach the command itself

    # Ctrl-C reaches the command too, and Python would kill it before it had stopped cleanly.
    for name in ("SIGINT", "SIGBREAK"):
        signal.signal(getattr(signal, name), lambda *_: None)
    sys.exit(subprocess.call(command))


def main() -> None:
    arguments = sys.argv[1:]
    make_venv()
    install(ROOT / "requirements.txt")
    if arguments[:1] == ["test"]:
        install(ROOT / "tests" / "requirements.txt")

    hand_over([str(PYTHON), str(ROOT / "manage.py"), *arguments])


if __name__ == "__main__":
    main()
