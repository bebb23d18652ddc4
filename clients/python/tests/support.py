"""A real service in a folder of its own, and a tiny experiment."""
import json
import os
import re
import subprocess
import time
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
CHECKOUT = PACKAGE.parents[1]
COMMAND = [os.environ.get("NODE", "node"), str(CHECKOUT / "dist/hoplab.cjs")]


def tiny(**changes):
    scenario = {
        "duration": 10,
        "mobility": {"model": "static", "positions": [[0, 0], [200, 0], [400, 0]]},
        "routing": {"protocol": "aodv"},
        "traffic": [
            {"pattern": "flows", "flows": [dict(source=0, destination=2, start=1, stop=9, rate=2, size=64)]},
        ],
    }
    return {"name": "tiny", **changes, "scenario": {**scenario, **changes.get("scenario", {})}}


def run_locally(path):
    """What the command line computes, with no service and no Python."""
    return json.loads(subprocess.check_output([*COMMAND, "run", str(path), "--json", "--jobs", "1"]))


class Service:
    def __init__(self, folder):
        self._log = folder / "service.log"
        # The developer's own settings must not lead the tests to a real database.
        inherited = {
            name: value for name, value in os.environ.items()
            if not re.match(r"HOPLAB_|(DATABASE_URL|REDIS_URL|HOST|PORT)$", name)
        }
        plugin = str(PACKAGE / "tests/faulty.mjs")
        self._env = {**inherited, "HOPLAB_HOME": str(folder / "home"), "HOPLAB_PLUGINS": plugin}
        self._process = None
        self._port = "0"
        self._workers = None

    def create_token(self, name, role):
        command = [*COMMAND, "token", "create", name, "--role", role]
        return subprocess.check_output(command, env=self._env, text=True).strip()

    def serve(self, workers):
        """Makes it run with this many workers, always on the port that it first got."""
        if workers == self._workers:
            return
        self.stop()
        with self._log.open("w") as log:
            command = [*COMMAND, "serve", "--port", self._port, "--workers", str(workers)]
            self._process = subprocess.Popen(command, env=self._env, stdout=log, stderr=log)
        deadline = time.monotonic() + 120
        while not (ready := re.search(r"running at (http://[\d.]+:(\d+))\n", self._log.read_text())):
            assert self._process.poll() is None and time.monotonic() < deadline, self._log.read_text()
            time.sleep(0.1)
        self.url, self._port = ready.groups()
        self._workers = workers

    def stop(self):
        if self._process:
            self._process.terminate()
            self._process.wait(60)
        self._process = self._workers = None
