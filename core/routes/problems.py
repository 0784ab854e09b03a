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


def reach_of(
    pieces: pd.DataFrame,
    run: np.ndarray,
    low_km: np.ndarray | float = -np.inf,
    high_km: np.ndarray | float = np.inf,
) -> pd.DataFrame:
    """The road that a problem touches: for each `place`, the `row`s of one run, within limits."""
    limits = {"place": np.arange(len(run)), "run": run, "low_km": low_km, "high_km": high_km}
    return pd.DataFrame(limits).merge(pieces[["run", "row"]], on="run").drop(columns="run")


@dataclass(frozen=True)
class Problems:
    """`route` is the route id of each row of `roads`, filled in as unnamed lines get names.

    `copies` are the lines that were left out since another is drawn in the same place.
    """

    roads: Table
    route: np.ndarray
    copies: list[Lines] = field(default_factory=list)
    _found: list[pd.DataFrame] = field(default_factory=list)
    _reaches: list[pd.DataFrame] = field(default_factory=list)

    def add(
        self,
        code: str,
        problem: str,
        action: str,
        details: Sequence[str],
        xy: np.ndarray,
        rows: np.ndarray,
        reach: pd.DataFrame | None = None,
    ) -> None:
        """One problem at several places. `code` is its finding's, and `rows` are of `roads`, or
        -1 where none is concerned. It touches those rows, unless its `reach_of` is given."""
        if len(details) == 0:
            return
        texts = {"code": code, "problem": problem, "detail": details, "action": action}
        self._found.append(pd.DataFrame({**texts, "row": rows, "x": xy[:, 0], "y": xy[:, 1]}))
        whole = {"place": np.arange(len(rows)), "low_km": -np.inf, "high_km": np.inf, "row": rows}
        self._reaches.append(pd.DataFrame(whole) if reach is None else reach)

    def add_links(
        self,
        code: str,
        problem: str,
        action: str,
        lines: Lines,
        parts: np.ndarray,
        reach: pd.DataFrame | None = None,
    ) -> None:
        """One problem on each of some parts, whose owners are rows of `roads`."""
        rows = lines.owner[parts]
        details = [
            tr("Row {row}, {length:,.0f} m long").format(row=row, length=length)
            for row, length in zip(self.roads.row_id(rows), lines.lengths[parts])
        ]
        self.add(code, problem, action, details, lines.middles(parts).xy, rows, reach)

    def forget_rows_from(self, first: int) -> None:
        """Withdraws the problems that touch no earlier row."""
        for at, (found, reach) in enumerate(zip(self._found, self._reaches)):
            self._found[at] = found[found.index.isin(reach["place"][reach["row"] < first])]

    def table(self) -> pd.DataFrame:
        if not self._found:
            return pd.DataFrame({name: pd.Series(dtype=object) for name in COLUMNS})
        found = pd.concat(self._found, ignore_index=True)
        return found.assign(route=np.append(self.route, np.array([None]))[found["row"]])[COLUMNS]

    def xy(self) -> np.ndarray:
        """Where each problem is, in the roads' CRS; NaN for one that has no place."""
        return np.concatenate([np.empty((0, 2)), *(found[["x", "y"]] for found in self._found)])

    def log(
        self, monitor: Monitor, sections_in: Callable[[pd.DataFrame], Any] = lambda reach: ()
    ) -> None:
        """`sections_in` gives the sections within a reach."""
        alike: dict[tuple[str, ...], list[int]] = {}
        for at, found in enumerate(self._found):
            if len(found):
                alike.setdefault(tuple(found[["code", "problem", "action"]].iloc[0]), []).append(at)
        for (code, problem, action), which in alike.items():
            places = pd.concat([self._found[at] for at in which])
            text = tr("{problem} (places: {count:,}). {action}").format(
                problem=problem, count=len(places), action=action
            )
            rows = pd.unique(self.roads.row_id(np.unique(places["row"][places["row"] >= 0])))
            if len(rows):
                text += " " + tr("Rows of '{table}': {rows}.").format(
                    table=self.roads.name, rows=listing(rows)
                )
            reach = pd.concat([self._reaches[at] for at in which])
            monitor.warn(text, code, len(places), rows, sections_in(reach))
