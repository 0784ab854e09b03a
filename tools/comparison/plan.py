"""What a run is, what it waits for, and what its results depend on."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Result:
    """An output of an earlier run. Each version is fed its own, as in a user's script."""

    run: str
    output: str = "OUTPUT"


@dataclass(frozen=True)
class Saved:
    """An output that goes to a file of this kind, and not to a temporary layer."""

    suffix: str


class Run:
    """Every output is asked for, but those set to None. An input file is given as a `Path`."""

    def __init__(self, algorithm: str, case: str, /, **parameters: Any) -> None:
        self.algorithm = algorithm
        self.name = f"{algorithm}/{case}"
        self.parameters = parameters

    @property
    def needs(self) -> list[str]:
        return [value.run for value in self.parameters.values() if isinstance(value, Result)]

    def as_json(self) -> dict[str, Any]:
        """For `recording`, which cannot import this module while `blackspot` is the release."""
        given = self.parameters.items()
        return {
            "name": self.name,
            "algorithm": self.algorithm,
            "values": {
                key: str(value) if isinstance(value, Path) else value
                for key, value in given
                if not isinstance(value, (Result, Saved))
            },
            "earlier": {key: [v.run, v.output] for key, v in given if isinstance(v, Result)},
            "suffixes": {key: v.suffix for key, v in given if isinstance(v, Saved)},
        }


def with_prerequisites(wanted: Iterable[Run], runs: Sequence[Run]) -> list[Run]:
    """In the order of `runs`, where each comes after those that it needs."""
    names = {run.name for run in wanted}
    for run in reversed(runs):
        if run.name in names:
            names.update(run.needs)
    return [run for run in runs if run.name in names]


def fingerprints(runs: Sequence[Run]) -> dict[str, str]:
    """For each run, a text that changes with its parameters, its files or its prerequisites."""
    found: dict[str, str] = {}
    for run in runs:
        files = [_file_digest(v) for v in run.parameters.values() if isinstance(v, Path)]
        found[run.name] = digest(run.as_json(), files, [found[name] for name in run.needs])
    return found


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@cache
def _file_digest(source: Path) -> str:
    return hashlib.sha256(Path(str(source).partition("|")[0]).read_bytes()).hexdigest()
