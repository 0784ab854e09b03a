"""What was wrong with the roads and posts, where, and what was done about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.table import Table
from .geometry import Lines

COLUMNS = ["route", "problem", "detail", "action"]


@dataclass(frozen=True)
class Problems:
    """`route` is the route id of each row of `roads`, filled in as unnamed lines get names."""

    roads: Table
    route: np.ndarray
    _found: list[pd.DataFrame] = field(default_factory=list)

    def add(
        self,
        code: str,
        problem: str,
        action: str,
        details: Sequence[str],
        xy: np.ndarray,
        rows: np.ndarray,
    ) -> None:
        """One problem at several places. `code` is its finding's, and `rows` are of `roads`, or
        -1 where none is concerned."""
        if len(details):
            texts = {"code": code, "problem": problem, "detail": details, "action": action}
            self._found.append(pd.DataFrame({**texts, "row": rows, "x": xy[:, 0], "y": xy[:, 1]}))

    def add_links(
        self, code: str, problem: str, action: str, lines: Lines, parts: np.ndarray
    ) -> None:
        """One problem on each of some parts, whose owners are rows of `roads`."""
        rows = lines.owner[parts]
        details = [
            tr("Row {row}, {length:,.0f} m long").format(row=row, length=length)
            for row, length in zip(self.roads.row_id(rows), lines.lengths[parts])
        ]
        self.add(code, problem, action, details, lines.middles(parts).xy, rows)

    def table(self) -> pd.DataFrame:
        if not self._found:
            return pd.DataFrame({name: pd.Series(dtype=object) for name in COLUMNS})
        found = pd.concat(self._found, ignore_index=True)
        return found.assign(route=np.append(self.route, np.array([None]))[found["row"]])[COLUMNS]

    def xy(self) -> np.ndarray:
        """Where each problem is, in the roads' CRS; NaN for one that has no place."""
        return np.concatenate([np.empty((0, 2)), *(found[["x", "y"]] for found in self._found)])

    def log(
        self, monitor: Monitor, sections_at: Callable[[np.ndarray], Any] = lambda rows: ()
    ) -> None:
        """`sections_at` gives the sections that were cut from some rows of `roads`."""
        if not self._found:
            return
        found = pd.concat(self._found, ignore_index=True)
        for (code, problem, action), places in found.groupby(
            ["code", "problem", "action"], sort=False
        ):
            text = tr("{problem} (places: {count:,}). {action}").format(
                problem=problem, count=len(places), action=action
            )
            rows = np.unique(places["row"][places["row"] >= 0])
            if len(rows):
                text += " " + tr("Rows of '{table}': {rows}.").format(
                    table=self.roads.name, rows=listing(self.roads.row_id(rows))
                )
            monitor.warn(text, code, len(places), self.roads.row_id(rows), sections_at(rows))
