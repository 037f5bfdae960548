#!/usr/bin/env python3
"""Run Castplan from a clone: set up .venv when needed, then hand the command to manage.py."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def venv_works() -> bool:
    if not PYTHON.exists():
        return False

    probe = [str(PYTHON), "-I", "-c", "import pip"]
    return subprocess.call(probe, stderr=subprocess.DEVNULL) == 0


def make_venv() -> None:
    """Make .venv unless it works. Upgrading the system's Python leaves one that does not."""
    if venv_works():
        return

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
        sys.exit("The packages could not be installed. Check the network and run this again.")

    stamp.write_text(digest)


def hand_over(command: list[str]) -> None:
    """Become the command. Windows cannot do that, so there it runs as a child."""
    if os.name != "nt":
        os.execv(PYTHON, command)  # signals then reach the command itself

    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(130)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Castplan needs Python 3.11 or later.")

    arguments = sys.argv[1:]
    make_venv()
    install(ROOT / "requirements.txt")
    if arguments[:1] == ["test"]:
        install(ROOT / "tests" / "requirements.txt")

    hand_over([str(PYTHON), str(ROOT / "manage.py"), *arguments])


if __name__ == "__main__":
    main()
