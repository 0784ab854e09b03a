"""The runs that are compared, a file for each group of the toolbox, and one for Montana."""

from __future__ import annotations

from pathlib import Path

from ..plan import Run
from . import diagnose, model, montana, prepare, rank, treat
from .inputs import CRASHES


def all_runs(made_up: Path, montana_folder: Path | None) -> list[Run]:
    """Each comes after the runs whose results it takes."""
    runs = [run for group in (prepare, model, rank, diagnose, treat) for run in group.runs(made_up)]
    for run in runs:
        own = {key: made_up / CRASHES for key, value in run.parameters.items() if value is CRASHES}
        run.parameters.update(own)
    return runs + (list(montana.runs(montana_folder)) if montana_folder else [])
