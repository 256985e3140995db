"""What the deployment tests share. CTest names the build folder in BUILD_DIR."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD_DIR", ROOT / "build"))
RELEASES = sorted((ROOT / "tests/compatibility/releases").iterdir())
# The programs just built, and none of the developer's own settings or proxies.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("BORESIGHT_", "COMPOSE_")) and not name.lower().endswith("_proxy")
} | {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}


def run(*command: str | Path, status: int = 0, **variables: str) -> str:
    """Returns standard output, or standard error where a failure is expected."""
    done = subprocess.run(command, env=ENVIRONMENT | variables, capture_output=True, text=True)
    if done.returncode != status:
        line = shlex.join(map(str, command))
        raise AssertionError(f"{line} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stderr if status else done.stdout


def wait_until(condition: Callable[[], object], what: str, pause_s: float = 0.02) -> None:
    give_up = time.monotonic() + 90
    while not condition():
        if time.monotonic() > give_up:
            raise AssertionError(f"Gave up waiting for {what}")
        time.sleep(pause_s)


def children(pid: int) -> list[int]:
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            name, _, rest = stat.read_text().rpartition(")")
            # A sanitizer starts a symbolizer.
            if int(rest.split()[1]) == pid and not name.endswith("(llvm-symbolizer"):
                found.append(int(stat.parent.name))
        except OSError:
            pass  # It has ended meanwhile.
    return found


def compose_services(**variables: str) -> dict[str, Any]:
    """Every profile's services, as Debian's docker-compose validates and resolves them."""
    with tempfile.NamedTemporaryFile() as empty:  # In place of the developer's deploy/.env.
        text = run("/usr/bin/docker-compose", "--env-file", empty.name,
                   "--file", ROOT / "deploy/docker-compose.yml", "--profile", "demo",
                   "--profile", "metrics", "config", status=0, **variables)
    return dict(yaml.safe_load(text)["services"])


class Server:
    """boresight-start with the deployed settings, but on free ports of loopback."""

    def __init__(self, folder: Path) -> None:
        self.credentials = folder / "data/credentials"
        self.ca = self.credentials / "ca.crt"
        self.address = self.http = "127.0.0.1:0"
        self.variables = {
            "BORESIGHT_CONFIG": str(ROOT / "deploy/server.yaml"),
            "BORESIGHT_DATA_DIR": str(folder / "data"),
            "BORESIGHT_FIRST_TOKENS": "operator:operator prometheus:viewer demo-van:vehicle",
            "BORESIGHT_HOSTS": "depot.example",
            "BORESIGHT_HTTP": self.http,
            "BORESIGHT_LISTEN": self.address,
            "BORESIGHT_WORKERS": "1",
        }
        self.process: subprocess.Popen[bytes] | None = None
        self._log = folder / "server.log"

    @property
    def log(self) -> str:
        return self._log.read_text()

    def start(self, *arguments: str | Path, **variables: str) -> None:
        with self._log.open("w") as log:
            self.process = process = subprocess.Popen(
                [ROOT / "deploy/start.sh", *arguments],
                env=ENVIRONMENT | self.variables | variables, stdout=log, stderr=log,
            )
        wait_until(lambda: "serving HTTP" in self.log or process.poll() is not None, "the server")
        assert process.poll() is None, self.log
        self.address, self.http = re.findall(r"on (127\.0\.0\.1:\d+)", self.log)

    def stop(self) -> None:
        process, self.process = self.process, None
        if process and process.poll() is None:
            process.terminate()
            assert process.wait() == 0, self.log

    def token(self, name: str) -> Path:
        return self.credentials / f"{name}.token"


class DeployTest(unittest.TestCase):
    """Has a folder of its own, and a server that is not yet started."""

    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="boresight-"))
        self.addCleanup(shutil.rmtree, self.folder)
        self.server = Server(self.folder)
        self.addCleanup(self.server.stop)
