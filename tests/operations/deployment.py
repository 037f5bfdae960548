"""One factory's data folder, database and broker, and the commands that run on them."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.operations.running import MANAGE, PATIENCE, ROOT, App, Running, environment, fetch, until

# Shorter than the product's waits, yet ten missed heartbeats long, as the machine may be busy.
SILENCE_SECONDS = 6
SHORT_WAITS = {"CASTPLAN_PULSE_SECONDS": "0.5", "CASTPLAN_SILENCE_SECONDS": str(SILENCE_SECONDS)}


def castplan(data_dir, *arguments, env=None, program=MANAGE, cwd=None):
    command = [*program, *map(str, arguments)]
    return subprocess.run(
        command,
        env=environment(data_dir, env),
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=3 * PATIENCE,
    )


def succeeds(finished):
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def refusal(finished):
    """What a command said as it failed, which has to be a message and not a traceback."""
    assert finished.returncode != 0
    assert "Traceback" not in finished.stderr, finished.stderr
    return finished.stderr


def down(app):
    """The parts that /healthz names."""
    health = fetch(f"{app.url}/healthz")
    parts = {part for part, state in health.json().items() if state != "ok"}
    assert health.status_code == (503 if parts else 200)
    return parts


def workers_of(app, queue):
    return [process for process in app.family()[1:] if queue in process.cmdline()]


@dataclass
class Deployment:
    data_dir: Path
    database: object
    broker: object

    @property
    def env(self):
        return self.database.env | self.broker.env | SHORT_WAITS

    def run(self, *arguments, env=None):
        return castplan(self.data_dir, *arguments, env=self.env | (env or {}))

    def call(self, function, *arguments):
        """Run a function of tests.operations.scripts on this factory, and return its answer."""
        answer = f"scripts.{function}(*{arguments})"
        code = f"import json; from tests.operations import scripts; print(json.dumps({answer}))"
        shell = castplan(self.data_dir, "shell", "-v0", "-c", code, env=self.env, cwd=ROOT)
        return json.loads(succeeds(shell))

    def app(self, *options, env=None, healthy=True):
        return App(self.data_dir, self.env | (env or {}), options=options, healthy=healthy)

    def worker(self, *options):
        return Running([*MANAGE, "worker", *options], self.data_dir, self.env)

    def count(self, rows):
        return self.database.sql(f"SELECT count(*) FROM {rows}")[0][0]

    def job(self, plan):
        """The plan's state, and how many times a worker has taken it."""
        return self.database.sql(f"SELECT state, run FROM plans_plan WHERE id = {plan}")[0]

    def skip_the_silence(self):
        """Spare a test the seconds after which a silent worker counts as dead."""
        self.database.sql("UPDATE plans_plan SET heartbeat_at = '2000-01-01 00:00:00'")

    def wait_for(self, plan, state, run=1):
        until(lambda: self.job(plan) == (state, run))

    def halting_after(self, statement):
        """The environment for a process that halts there. See `tripwire`."""
        return {"DJANGO_SETTINGS_MODULE": "tests.operations.tripwire", "HALT_AFTER": statement}

    def wait_for_halt(self):
        until((self.data_dir / "halted").exists)
        (self.data_dir / "halted").unlink()
