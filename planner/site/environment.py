"""What settings read from outside: environment variables and the data folder."""

import os
import secrets
import sys
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a clone has them at its top.
INSTALLED = (PACKAGE / "bundled").is_dir()
ASSETS = PACKAGE / "bundled" if INSTALLED else PACKAGE.parents[1]


def data_dir() -> Path:
    default = Path.home() / ".castplan" if INSTALLED else ASSETS / "data"
    return Path(os.environ.get("CASTPLAN_DATA_DIR") or default).resolve()


def prepare_data_dir() -> None:
    """Make the folder and its secret key, readable by their owner alone."""
    data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    key_file = data_dir() / "secret_key"
    if not os.environ.get("SECRET_KEY") and not (key_file.exists() and key_file.read_text()):
        key_file.touch(mode=0o600)
        key_file.write_text(secrets.token_urlsafe(50))


def secret_key() -> str:
    """The given key, or the kept one. A dry run has neither, and signs nothing that lasts."""
    key_file = data_dir() / "secret_key"
    kept = key_file.read_text().strip() if key_file.exists() else ""
    return os.environ.get("SECRET_KEY") or kept or secrets.token_urlsafe(50)


def flag(name: str) -> bool:
    value = os.environ.get(name, "").strip().lower()
    if value not in ("", "0", "1", "false", "true"):
        raise SystemExit(f"{name} must be 1 or 0, not {value!r}.")
    return value in ("1", "true")


def words(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def url(name: str, *schemes: str) -> str:
    value = os.environ.get(name, "").strip()
    if value and value.partition("://")[0] not in schemes:
        raise SystemExit(f"{name} must start with {schemes[0]}://")
    return value


def command(*arguments: str) -> dict[str, Any]:
    """The subprocess arguments that run another Castplan command on the same data."""
    return {
        "args": [sys.executable, "-m", "planner.site", *arguments],
        "cwd": PACKAGE.parents[1],
        "env": {**os.environ, "CASTPLAN_DATA_DIR": str(data_dir())},
    }
