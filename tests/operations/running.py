"""The real product, as processes that a test or the load benchmark starts and ends."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

import psutil
import requests

T = TypeVar("T")
Variables = Mapping[str, str]

ROOT = Path(__file__).resolve().parents[2]
MANAGE = (sys.executable, str(ROOT / "manage.py"))
PATIENCE = 90  # seconds: only a failing test waits this long, and the machine may be busy
NOT_INHERITED = (
    "CASTPLAN_",
    "DJANGO_",
    "DATABASE_URL",
    "REDIS_URL",
    "SECRET_KEY",
    "PYTHONDONTWRITEBYTECODE",  # or each of hundreds of processes compiles the product again
)


def environment(data_dir: Path | str, env: Variables | None = None) -> dict[str, str]:
    """This process's environment, without the settings of whoever runs the tests."""
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)
    }
    return {**inherited, "CASTPLAN_DATA_DIR": str(data_dir), **(env or {})}


def until(condition: Callable[[], T | None], seconds: float = PATIENCE) -> T:
    """Wait for `condition` to return something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.1)
    return answer


def session() -> requests.Session:
    direct = requests.Session()
    direct.trust_env = False  # no proxy stands between a test and its own server
    return direct


def fetch(url: str, headers: Mapping[str, str] | None = None) -> requests.Response:
    return session().get(url, headers=headers, allow_redirects=False, timeout=PATIENCE)


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Running:
    """A command in the background, from `with` until the block ends."""

    def __init__(
        self,
        command: Sequence[str | Path],
        data_dir: Path | str,
        env: Variables | None = None,
        cwd: Path | None = None,
    ) -> None:
        self.command = [str(word) for word in command]
        self.data_dir = data_dir
        self.env = environment(data_dir, env)
        self.cwd = cwd

    def __enter__(self) -> Self:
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

    def __exit__(self, *error: object) -> None:
        self.kill()
        sys.stderr.write(self.log())  # pytest shows it when the test fails
        self._log.unlink()

    def log(self) -> str:
        return self._log.read_text(encoding="utf-8")

    def family(self) -> list[psutil.Process]:
        """The process and its living descendants."""
        with suppress(psutil.NoSuchProcess):
            return [self.process, *self.process.children(recursive=True)]
        return []

    def kill(self) -> None:
        """End every process at once, as a power cut would."""
        family = self.family()
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()

        self.process.wait()
        until(lambda: not any(map(is_alive, family)))


class App(Running):
    """`start` on a free port. Entering it waits for /healthz, unless `healthy` is false."""

    def __init__(
        self,
        data_dir: Path | str,
        env: Variables | None = None,
        *,
        options: Sequence[str] = (),
        program: Sequence[str | Path] = MANAGE,
        healthy: bool = True,
        cwd: Path | None = None,
    ) -> None:
        super().__init__([*program, "start", "--port", "0", *options], data_dir, env, cwd)
        self._healthy = healthy

    def __enter__(self) -> Self:
        super().__enter__()
        try:
            self.port = until(self._listening_port)
            self.url = f"http://127.0.0.1:{self.port}"
            if self._healthy:
                until(lambda: fetch(f"{self.url}/healthz").ok)
        except BaseException:
            self.__exit__()
            raise
        return self

    def _listening_port(self) -> int | None:
        assert self.process.poll() is None, "start has ended"
        if "is running at" not in self.log():
            return None

        sockets = self.process.net_connections("tcp")
        return next(each.laddr.port for each in sockets if each.status == psutil.CONN_LISTEN)

    @property
    def welcome_link(self) -> str | None:
        """None once the factory has a user."""
        path = re.search(r"/welcome/\w+/", self.log())
        return self.url + path[0] if path else None
