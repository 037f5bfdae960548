"""A backup's file: a zip of a manifest and an SQLite database, whichever database it came from.

Both are open formats that standard tools read. The zip's checksum finds damage, and the database
records its own migrations, so every later release can bring it up to date.
"""

import json
import os
import shutil
import tempfile
import zlib
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.core.management import CommandError
from django.utils import timezone

from planner.site import environment

MANIFEST = "castplan-backup.json"
DATABASE = "factory.sqlite3"
FORMAT = 1

# zipfile reports damaged headers in many ways, such as an unknown version or a password.
DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError)


def check_target(file: Path) -> None:
    """A backup replaces an earlier backup, but never a file that a slip of the finger named."""
    if file.exists() and not _may_be_replaced(file):
        raise CommandError(f"{file} exists and is not a Castplan backup. Choose another name.")


def _may_be_replaced(file: Path) -> bool:
    if not file.is_file():
        return False
    if file.stat().st_size == 0:
        return True

    try:
        with ZipFile(file) as archive:
            return MANIFEST in archive.namelist()
    except DAMAGE:
        return False


def pack(database: Path, file: Path) -> None:
    """Zip the database into `file`, which appears whole or not at all."""
    manifest = {
        "format": FORMAT,
        "release": environment.version(),
        "made_at": timezone.now().isoformat(timespec="seconds"),
    }

    # mkstemp makes a file for its owner alone, as one with password hashes should be.
    handle, partial = tempfile.mkstemp(dir=file.parent, prefix=f".{file.name}.")
    try:
        with os.fdopen(handle, "wb") as output:
            with ZipFile(output, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr(MANIFEST, json.dumps(manifest))
                archive.write(database, DATABASE)
            output.flush()
            os.fsync(handle)

        Path(partial).replace(file)
    finally:
        Path(partial).unlink(missing_ok=True)


def unpack(file: Path, database: Path) -> None:
    """Write the backup's database to `database`, unless it is damaged or too new."""
    try:
        with ZipFile(file) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format"] > FORMAT:
                raise CommandError(f"A later release wrote {file}. Upgrade Castplan first.")

            with archive.open(DATABASE) as packed, database.open("wb") as output:
                shutil.copyfileobj(packed, output)
    except DAMAGE as error:
        raise CommandError(f"{file} is damaged, or is not a Castplan backup.") from error
