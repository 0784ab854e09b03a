"""Ahmad's eleven hazard variables, from the columns of a road survey.

Source: Zubair Ahmad (1992), Development of a Highway Safety Improvement Program for the Rural
Environs of Pakistan. His sections were 1 km long, so lengths and counts are brought to per km.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import ratio
from ...errors import BlackspotError
from ...i18n import tr
from ...monitor import Monitor
from ...tables.cells import distinct_texts, folded
from ...tables.table import Table

# Each variable, with the name that it has in a table where it is already worked out.
VARIABLES = {
    "ribbon": "ribbon_m",
    "spaths": "spaths_m",
    "medopn": "medopn_m",
    "gdrail": "gdrail_m",
    "pwidth": "pwidth_m2",
    "swidth": "swidth_m",
    "pmarks": "pmarks_km",
    "intsec": "intsec_pct",
    "island": "island_score",
    "pvcond": "pvcond_score",
    "sideob": "sideob_count",
}
_PLACE = r"(?:left|right|l|r|[nsew]b|[12])"
_SIDES = rf"{_PLACE}(?:_{_PLACE})?"
_WAY = r"(?:_[nsew]b|_[12])?"
# The usual names of the survey's columns, by what they record.
COLUMNS = {
    "ribbon": rf"ribbon_{_SIDES}(?:_m)?",
    "spaths": rf"spaths_{_SIDES}(?:_m)?",
    "medopn": r"median_opening(?:_m)?",
    "gdrail": rf"gdrail_{_SIDES}(?:_m)?",
    "pavement": rf"pavement_width{_WAY}(?:_m)?",
    "shortfall": rf"width_variation{_WAY}(?:_m)?",
    "shoulder": rf"shoulder_{_SIDES}(?:_m)?",
    "one_edge": rf"no_edgeline_one_side{_WAY}(?:_m)?",
    "both_edges": rf"no_edgeline_both_sides{_WAY}(?:_m)?",
    "centre": rf"no_cent(?:re|er)line{_WAY}(?:_m)?",
    "junction": rf"unmarked_junction{_WAY}(?:_m)?",
    "low": rf"(?:speed|lane)_change_low{_WAY}(?:_count)?",
    "medium": rf"(?:speed|lane)_change_medium{_WAY}(?:_count)?",
    "high": rf"(?:speed|lane)_change_high{_WAY}(?:_count)?",
    "condition": rf"(?:cracking|rutting|roughness|dropoff|overall){_WAY}_score",
    "obstacles": rf"obstacles{_WAY}(?:_rater\d)?(?:_count)?",
}
LANE_M, SHOULDER_M = 3.65, 3.0
_PER_KM = ("ribbon", "spaths", "medopn", "gdrail", "pmarks", "intsec", "island", "sideob")
_MARKS = {"one_edge": 1, "both_edges": 2, "centre": 3, "junction": 3}
_JOLTS = {"low": 1, "medium": 2, "high": 3}
_RATINGS = 5
_WIDEST_M = 40


@dataclass(frozen=True, eq=False)
class Survey:
    """`columns` are the fields that record each of `COLUMNS`."""

    table: Table
    columns: Mapping[str, Sequence[str]]

    @staticmethod
    def find(table: Table, named: Mapping[str, Sequence[str]], monitor: Monitor) -> Survey:
        """The `named` fields where there are any, and elsewhere those with the usual names."""
        plain = {name: folded(name).replace(" ", "_") for name in table.frame}
        columns = {
            key: named.get(key) or [name for name in plain if re.fullmatch(pattern, plain[name])]
            for key, pattern in COLUMNS.items()
        }
        if named.get("pavement"):
            columns["shortfall"] = []
        if used := [name for names in columns.values() for name in names]:
            monitor.info(tr("Survey columns read: {names}.").format(names=", ".join(used)))
        return Survey(table, columns)

    def read(self, key: str, rows: np.ndarray) -> pd.DataFrame:
        """The columns that have any value on these rows, as the others are another road type's."""
        found = {}
        for name in self.columns[key]:
            values = self.table.numbers(name) if key == "shortfall" else self.table.amounts(name)
            if key in ("pavement", "shoulder"):
                self.table.refuse(name, values > _WIDEST_M, tr("is too wide to be in metres"))
            found[name] = values[rows]
        return pd.DataFrame(found, index=rows).dropna(axis=1, how="all")


def divided_rows(survey: Survey, field: str | None, monitor: Monitor) -> np.ndarray:
    """From a field of road types, else from two pavement widths or from a median opening."""
    table = survey.table
    if field is not None:
        codes, texts = distinct_texts(table.frame[field])
        words = [set(re.findall(r"[a-z]+|\d+", folded(text))) for text in texts]
        divided = np.array([bool(found & {"four", "4", "divided", "dual"}) for found in words])
        single = np.array([bool(found & {"two", "2", "undivided", "single"}) for found in words])
        advice = tr("Write two-lane or four-lane divided, or choose [[road_type]].")
        table.refuse(field, (divided == single)[codes], tr("is not one of Ahmad's roads"), advice)
        return divided[codes]
    rows = np.arange(len(table))
    widths = survey.read("pavement", rows).notna().sum(axis=1).to_numpy()
    ready = ready_field(table, "medopn")
    openings = table.numbers(ready) if ready else _sum(survey.read("medopn", rows))
    divided = np.where(widths > 0, widths > 1, openings > 0)
    monitor.info(
        tr(
            "Going by their pavement widths and median openings, {divided:,} sections are "
            "four-lane divided and {single:,} two-lane. If that is wrong, choose [[road_type]]."
        ).format(divided=divided.sum(), single=(~divided).sum())
    )
    return divided


def ready_field(table: Table, variable: str) -> str | None:
    return table.find(VARIABLES[variable]) or table.find(variable)


def hazard_variables(
    survey: Survey,
    divided: np.ndarray,
    length_km: np.ndarray,
    intsec: np.ndarray | None,
    weigh_marks: bool,
    monitor: Monitor,
) -> pd.DataFrame:
    """Every variable, from the survey's columns or else from a field that already holds it."""
    table = survey.table
    lanes = table.numbers("lanes") if table.find("lanes") else np.full(len(table), np.nan)
    parts = [
        _from_columns(survey, rows, carriageways, lanes[rows], weigh_marks)
        for carriageways, rows in ((1, np.flatnonzero(~divided)), (2, np.flatnonzero(divided)))
        if len(rows)
    ]
    found = pd.concat(parts).sort_index().assign(intsec=np.nan if intsec is None else intsec)
    found[list(_PER_KM)] = found[list(_PER_KM)].div(length_km, axis=0)
    taken = []
    for variable in VARIABLES:
        name = ready_field(table, variable)
        # An earlier run's result must not fill a gap that the survey now has.
        is_stale = name == variable and table.find("rk_z_index") and found[variable].notna().any()
        if name and not is_stale:
            ready = table.amounts(name)
            taken += [name] if (found[variable].isna() & ~np.isnan(ready)).any() else []
            found[variable] = found[variable].fillna(pd.Series(ready))
    if taken:
        monitor.info(
            tr("These are taken as already worked out, per km: {names}.").format(
                names=", ".join(taken)
            )
        )
    found["medopn"] = found["medopn"].where(divided)
    return found[list(VARIABLES)].round(10)


def _from_columns(
    survey: Survey, rows: np.ndarray, carriageways: int, lanes: np.ndarray, weigh_marks: bool
) -> pd.DataFrame:
    read = {key: survey.read(key, rows) for key in COLUMNS}
    shortfall = read["shortfall"]
    if shortfall.empty and not read["pavement"].empty:
        if read["pavement"].shape[1] != carriageways:
            raise BlackspotError(
                tr(
                    "A two-lane road needs one pavement width and a divided road two, but these "
                    "were found: {names}. Check [[road_type]] and [[pavement_fields]]."
                ).format(names=", ".join(read["pavement"]))
            )
        own_lanes = np.where(lanes > 0, lanes / carriageways, 2)
        shortfall = read["pavement"].rsub(LANE_M * own_lanes, axis=0)

    def weighted(weights: Mapping[str, float]) -> np.ndarray:
        surveyed = {key: w * _sum(read[key]) for key, w in weights.items() if not read[key].empty}
        return _sum(pd.DataFrame(surveyed, index=rows))

    obstacles = read["obstacles"]
    return pd.DataFrame(
        {
            **{key: _sum(read[key]) for key in ("ribbon", "spaths", "medopn", "gdrail")},
            "pwidth": _sum(shortfall**2),
            "swidth": _sum((SHOULDER_M - read["shoulder"]).clip(lower=0)),
            "pmarks": weighted(_MARKS if weigh_marks else dict.fromkeys(_MARKS, 1)) / 1000,
            "island": weighted(_JOLTS),
            "pvcond": _sum(read["condition"])
            / 2
            / max(np.ceil(read["condition"].shape[1] / _RATINGS), 1),
            "sideob": ratio(_sum(obstacles), obstacles.shape[1]) * _ways(obstacles, carriageways),
        },
        index=rows,
    )


def _ways(obstacles: pd.DataFrame, carriageways: int) -> int:
    """How many carriageways the counts are for, which the usual names tell."""
    names = [folded(name).replace(" ", "_") for name in obstacles]
    if not all(re.fullmatch(COLUMNS["obstacles"], name) for name in names):
        return min(carriageways, len(names))
    return len({re.sub(r"_rater\d|_count", "", name) for name in names})


def _sum(columns: pd.DataFrame) -> np.ndarray:
    """Unknown if any part is, and if there are no parts."""
    return columns.sum(axis=1, min_count=max(columns.shape[1], 1)).to_numpy(dtype=float)
