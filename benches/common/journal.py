"""A JSON-lines file of finished runs, so that no measurement is lost or made twice."""

import json
from pathlib import Path
from typing import Any

Run = dict[str, Any]
KEY = ("instance", "solver", "limit", "seed")


class Journal:
    """Runs by (instance, solver, limit, seed). A later line replaces an earlier one."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.runs: dict[tuple[Any, ...], Run] = {}
        if path and path.exists():
            for line in path.read_text().splitlines():
                self._keep(json.loads(line))

    def _keep(self, run: Run) -> None:
        self.runs[tuple(run[field] for field in KEY)] = run

    def add(self, run: Run) -> None:
        self._keep(run)
        if self.path:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a") as stream:
                stream.write(json.dumps(run) + "\n")
