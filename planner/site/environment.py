"""What settings read from outside: environment variables and the data folder."""

import os
import re
import secrets
import sys
import tomllib
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a clone has them at its top.
INSTALLED = (PACKAGE / "bundled").is_dir()
ASSETS = PACKAGE / "bundled" if INSTALLED else PACKAGE.parents[1]

DATABASE_FILE = "castplan.sqlite3"
KEY_FILE = "secret_key"
LONGEST_WAIT = 3600  # seconds
CERTIFICATE_RULES = {"required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE"}


def version() -> str:
    if INSTALLED:
        return metadata.version("castplan")

    pyproject = tomllib.loads((ASSETS / "pyproject.toml").read_text("utf-8"))
    return pyproject["project"]["version"]


def data_dir() -> Path:
    default = Path.home() / ".castplan" if INSTALLED else ASSETS / "data"
    return folder("CASTPLAN_DATA_DIR", default)


def folder(name: str, default: Path) -> Path:
    return Path(os.environ.get(name) or default).expanduser().resolve()


def prepare_data_dir() -> None:
    """Make the folder and its secrets, readable by their owner alone."""
    key_file = data_dir() / KEY_FILE
    database = data_dir() / DATABASE_FILE

    try:
        data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)

        if not (os.environ.get("DATABASE_URL") or database.exists()):
            database.touch(mode=0o600)  # SQLite would let every user read it

        if not (os.environ.get("SECRET_KEY") or _kept_key()):
            key_file.touch(mode=0o600)
            key_file.write_text(secrets.token_urlsafe(50))
    except OSError as error:
        raise SystemExit(
            f"The data folder cannot be used: {error}. Choose one with --data-dir."
        ) from error


def secret_key() -> str:
    """The given key, or the kept one. A dry run has neither, and signs nothing that lasts."""
    return os.environ.get("SECRET_KEY") or _kept_key() or secrets.token_urlsafe(50)


def _kept_key() -> str:
    key_file = data_dir() / KEY_FILE
    if not key_file.exists():
        return ""
    return key_file.read_text().strip()


def flag(name: str) -> bool:
    """Read a variable that is on or off. Unset is off."""
    value = os.environ.get(name, "").strip().lower()
    if value not in ("", "0", "1", "false", "true"):
        raise SystemExit(f"{name} must be 1 or 0, not {value!r}.")
    return value in ("1", "true")


def seconds(name: str, *, default: float, least: float) -> float:
    value = os.environ.get(name, "").strip() or str(default)
    if not re.fullmatch(r"\d+(\.\d+)?", value) or not least <= float(value) <= LONGEST_WAIT:
        raise SystemExit(f"{name} must be from {least:g} to {LONGEST_WAIT} seconds, not {value!r}.")
    return float(value)


def hosts(name: str) -> list[str]:
    """Read a list of host names."""
    found = os.environ.get(name, "").replace(",", " ").split()

    # Django would take "http://plan:8000" in silence, and then refuse every request.
    for host in found:
        if not re.fullmatch(r"[\w-][\w.-]*|\[[\da-fA-F:]+\]", host):
            raise SystemExit(f"{name} takes bare names and addresses, not {host!r}.")
    return found


def url(name: str, *schemes: str) -> str:
    """Read an address that has one of the schemes. Errors never repeat it: it has a password."""
    value = os.environ.get(name, "").strip()
    scheme, _separator, _rest = value.partition("://")
    if value and scheme not in schemes:
        raise SystemExit(f"{name} must start with {schemes[0]}://")

    try:
        _port = urlsplit(value).port  # raises if a character such as / cut the address short
    except ValueError:
        raise SystemExit(f"{name} cannot be read. Percent-encode its password.") from None
    return value


def redis_url(name: str) -> str:
    """Read Redis's address. Over TLS, kombu verifies no certificate unless the address says so."""
    value = url(name, "redis", "rediss")
    if not value.startswith("rediss://"):
        return value

    options = parse_qs(urlsplit(value).query)
    for authority in options.get("ssl_ca_certs", []):
        if not Path(authority).is_file():
            raise SystemExit(f"{name} names {authority} as ssl_ca_certs. There is no such file.")

    if "ssl_cert_reqs" not in options:
        separator = "&" if "?" in value else "?"
        return f"{value}{separator}ssl_cert_reqs=required"

    # kombu takes a word that it does not know for "none".
    if not CERTIFICATE_RULES.issuperset(options["ssl_cert_reqs"]):
        raise SystemExit(f"In {name}, ssl_cert_reqs must be required or none.")
    return value


def command(*arguments: str) -> dict[str, Any]:
    """The subprocess arguments that run another Castplan command on the same data."""
    return {
        "args": [sys.executable, "-m", "planner.site", *arguments],
        "cwd": PACKAGE.parents[1],
        "env": {**os.environ, "CASTPLAN_DATA_DIR": str(data_dir()), "PYTHONIOENCODING": "utf-8"},
    }
