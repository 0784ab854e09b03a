"""The published models: one file each, named `<position>-<name>.json`."""

from __future__ import annotations

import json
import math
from functools import cache
from pathlib import Path

from .file import read_model
from .model import Model

FOLDER = Path(__file__).resolve().parents[2] / "resources" / "published"


def published_files(folder: Path = FOLDER) -> list[Path]:
    """In the order of the `PUBLISHED` parameter. Files with no number come last."""

    def position(path: Path) -> tuple[float, str]:
        number = path.name.split("-")[0]
        return int(number) if number.isdecimal() else math.inf, path.name

    return sorted(folder.glob("[!.]*.json"), key=position)


def published_model(name: str) -> Model:
    """The model whose file has this name after its number: "ahmad-two-lane"."""
    return read_model(next(FOLDER.glob(f"[0-9][0-9]-{name}.json")))


@cache
def published_titles(folder: Path = FOLDER) -> tuple[str, ...]:
    """A damaged file keeps its place, and gives its error only to a user who chooses it."""

    def title(path: Path) -> str:
        try:
            # Checking each model in full would take a quarter of the plugin's time to load.
            return str(json.loads(path.read_bytes())["name"])
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return path.name

    return tuple(map(title, published_files(folder)))
