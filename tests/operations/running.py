"""The real product, as processes that a test starts and ends."""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import requests

ROOT = Path(__file__).resolve().parents[2]
MANAGE = (sys.executable, str(ROOT / "manage.py"))
PATIENCE = 90  # seconds: only a failing test waits this long, and the machine may be busy
SETTINGS = ("CASTPLAN_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "SECRET_KEY")


def environment(data_dir, env=None):
    """This process's environment, without the settings of whoever runs the tests."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(SETTINGS)}
    return inherited | {"CASTPLAN_DATA_DIR": str(data_dir)} | (env or {})


def until(condition, seconds=PATIENCE):
    """Wait for `condition` to return something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.1)
    return answer


def session():
    direct = requests.Session()
    direct.trust_env = False  # no proxy stands between a test and its own server
    return direct


def fetch(url, headers=None):
    return session().get(url, headers=headers, allow_redirects=False, timeout=PATIENCE)


class Running:
    """A command in the background, from `with` until the block ends."""

    def __init__(self, command, data_dir, env=None, cwd=None):
        self.command, self.data_dir, self.cwd = list(map(str, command)), data_dir, cwd
        self.env = environment(data_dir, env)

    def __enter__(self):
        handle, name = tempfile.mkstemp(prefix="castplan-", suffix=".log")
        self._log = Path(name)
        with os.fdopen(handle) as output:
            self.process = psutil.Popen(
                self.command,
                env=self.env,
                cwd=self.cwd,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        return self

    def __exit__(self, *error):
        self.kill()
        print(self.log())  # pytest shows it when the test fails
        self._log.unlink()

    def log(self):
        return self._log.read_text(encoding="utf-8")

    def family(self):
        """The process and its living descendants."""
        with suppress(psutil.NoSuchProcess):
            return [self.process, *self.process.children(recursive=True)]
        return []

    def kill(self):
        """End every process at once, as a power cut would."""
        family = self.family()
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()
        until(lambda: not any(map(is_alive, family)))


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class App(Running):
    """`start` on a free port. Entering it waits for /healthz, unless `healthy` is false."""

    def __init__(self, data_dir, env=None, *, options=(), program=MANAGE, healthy=True, cwd=None):
        super().__init__([*program, "start", "--port", "0", *options], data_dir, env, cwd)
        self._healthy = healthy

    def __enter__(self):
        super().__enter__()
        try:
            self.url = f"http://127.0.0.1:{until(self._port)}"
            if self._healthy:
                until(lambda: fetch(f"{self.url}/healthz").ok)
        except BaseException:
            self.__exit__()
            raise
        return self

    def _port(self):
        assert self.process.poll() is None, "start has ended"
        if "is running at" not in self.log():
            return None
        sockets = self.process.net_connections("tcp")
        return next(each.laddr.port for each in sockets if each.status == psutil.CONN_LISTEN)

    @property
    def welcome_link(self):
        """None once the factory has a user."""
        path = re.search(r"/welcome/\w+/", self.log())
        return path and self.url + path[0]
