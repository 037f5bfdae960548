"""A release's factory, opened by today's code as an operator would open it."""

import json
import shutil
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.operations.deployment import castplan, succeeds
from tests.operations.running import ROOT
from tests.operations.services import PostgreSQL


@dataclass(frozen=True)
class Release:
    folder: Path

    def __str__(self):
        return self.folder.name

    @property
    def factory(self):
        """Its users, its queued plans, its addresses, and the moment at which it was left."""
        return self.gave("factory")

    def gave(self, part):
        return json.loads((self.folder / f"{part}.json").read_text("utf-8"))

    def copy_data_folder(self, data_dir):
        for name in ("castplan.sqlite3", "broker.sqlite3"):
            shutil.copyfile(self.folder / name, data_dir / name)

    def migrate_database(self, data_dir):
        self.copy_data_folder(data_dir)
        succeeds(castplan(data_dir, "migrate"))

    def restore_backup(self, data_dir, env=None):
        succeeds(castplan(data_dir, "restore", self.folder / "backup.zip", env=env))

    @contextmanager
    def restored_on_postgresql(self, data_dir):
        """Gives the environment that names the database."""
        with PostgreSQL() as database:
            self.restore_backup(data_dir, database.env)
            yield database.env

    def visit(self, data_dir, parts, env=None):
        """What the factory in `data_dir` gives now, for parts that the release gave."""
        arguments = (str(self.folder), *parts)
        code = f"from tests.compatibility import visit; visit.main{arguments}"
        shell = castplan(data_dir, "shell", "-v0", "-c", code, env=env, cwd=ROOT)
        print(shell.stderr)  # pytest shows a page's traceback when its test fails
        return json.loads(succeeds(shell))


_DESCRIPTIONS = sorted(Path(__file__).parent.glob("releases/*/factory.json"))
RELEASES = [Release(file.parent) for file in _DESCRIPTIONS]
