"""Reading the crashes, the exposure and a model's variables from sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks.quantities import ANYTHING, PERIOD, quantity_of
from ..checks.sections import has_no_records
from ..checks.traffic import read_aadt
from ..checks.values import read_values
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections
from ..tables.route_ids import route_names
from ..tables.table import Table
from .model import AADT, LENGTH, MINOR_AADT, YEARS, Kind, Variable


@dataclass(frozen=True)
class Sources:
    """The fields that hold the crashes, the traffic and the length, and the period in years.

    With no `length` it is the sections' own, and with no `years` it is their `years` field.
    """

    crashes: str | None = None
    aadt: str | None = None
    length: str | None = None
    years: float | None = None


def read_exposure(sections: Sections, sources: Sources, monitor: Monitor) -> pd.DataFrame:
    """Those of the columns aadt, length_km and years that are above zero in some section."""
    table = sections.table
    years = read_values(table, YEARS, monitor, PERIOD) if table.find(YEARS) else None
    if sources.years is not None:
        if years is not None and (np.abs(years - sources.years) > 0.01).any():
            text = tr(
                "[[years]] is {years:g}, and is used in place of the field 'years', which differs."
            )
            monitor.warn(text.format(years=sources.years), "years_differ")
        years = np.full(len(table), sources.years)
    columns = {
        AADT: read_aadt(table, sources.aadt, monitor) if sources.aadt else None,
        LENGTH: table.numbers(sources.length) if sources.length else sections.length_km,
        YEARS: years,
    }
    known = {
        name: np.where(values > 0, values, np.nan)
        for name, values in columns.items()
        if values is not None and (values > 0).any()
    }
    return pd.DataFrame(known, index=range(len(table)))


def years_of(inputs: pd.DataFrame) -> np.ndarray:
    return inputs[YEARS].to_numpy() if YEARS in inputs else np.full(len(inputs), np.nan)


def common_years(inputs: pd.DataFrame) -> float | None:
    """The length of the period, if all sections have the same."""
    years = years_of(inputs)
    years = years[years > 0]
    return float(years[0]) if len(years) and np.ptp(years) < 1e-9 else None


def is_fraction(values: np.ndarray) -> np.ndarray:
    return np.abs(values - np.round(values)) > 1e-6


def read_variable(table: Table, name: str, variable: Variable, monitor: Monitor) -> np.ndarray:
    """Numbers, or a category's texts with each in its commonest mix of capitals."""
    if variable.kind is not Kind.CATEGORY:
        # A field that was mapped to the variable may have a name that says nothing.
        heading = variable.name if quantity_of(name) is ANYTHING else name
        in_percent = variable.unit.startswith("%")
        return read_values(table, name, monitor, heading=heading, in_percent=in_percent)
    return one_spelling(route_names(table.frame[name]))


def one_spelling(texts: np.ndarray) -> np.ndarray:
    """Each text in its commonest mix of capitals. NULL stays None."""
    spelling: dict[str, str] = {}
    for level in levels_of(pd.Series(texts, dtype=object)):
        spelling.setdefault(level.casefold(), level)
    return np.array([text and spelling[text.casefold()] for text in texts], dtype=object)


def levels_of(texts: pd.Series) -> tuple[str, ...]:
    """The distinct texts, the commonest first."""
    counts = texts.value_counts()
    return tuple(sorted(counts.index, key=lambda level: (-counts[level], level)))


def describe(name: str, field: str | None, kind: Kind = Kind.NUMBER) -> Variable:
    """A variable, with a label and a unit where its name gives them away."""
    label, unit = _known_fields().get(name, (field or "", ""))
    for suffix, suffix_unit in (("_m", "m"), ("_pct", "%"), ("_kmh", "km/h")):
        if not unit and label.endswith(suffix) and kind is not Kind.CATEGORY:
            label, unit = label.removesuffix(suffix).replace("_", " "), suffix_unit
    fields = (field,) if field and field != name else ()
    return Variable(name, kind, "" if label == name else label, unit, fields)


def field_of(variable: Variable) -> str:
    return variable.fields[0] if variable.fields else variable.name


def warn_of_gaps(table: Table, gaps: dict[str, np.ndarray], fate: str, monitor: Monitor) -> None:
    """Counts the sections that lack each named value. `fate` says what becomes of them.

    Road with no crash records has its own finding, from the join.
    """
    is_recorded = ~has_no_records(table)
    gaps = {name: gap & is_recorded for name, gap in gaps.items()}
    lacking = np.any([np.zeros(len(table), dtype=bool), *gaps.values()], axis=0)
    if lacking.any():
        text = tr(
            "{count:,} of {total:,} sections lack a usable value (it is missing, or is not above "
            "zero where it must be): {names}. {fate} Rows: {rows}."
        )
        monitor.warn(
            text.format(
                count=lacking.sum(),
                total=len(table),
                names=listing(f"{name} ({gap.sum():,})" for name, gap in gaps.items() if gap.any()),
                fate=fate,
                rows=listing(table.row_id(np.flatnonzero(lacking))),
            ),
            "unpredicted",
            sections=lacking,
        )


def entries(text: str) -> list[str]:
    """The parts of a parameter's text, which semicolons or new lines separate."""
    return [part.strip() for part in text.replace("\n", ";").split(";") if part.strip()]


def number_in(text: str) -> float | None:
    """A typed number, with a decimal point."""
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        return None
    return value if np.isfinite(value) else None


def not_understood(parameter: str, entry: str, example: str) -> BlackspotError:
    return BlackspotError(
        tr("{parameter}: '{entry}' is not understood. Write it like this: {example}").format(
            parameter=parameter, entry=entry, example=example
        )
    )


def _known_fields() -> dict[str, tuple[str, str]]:
    return {
        AADT: (tr("traffic"), tr("vehicles a day")),
        MINOR_AADT: (tr("side road's traffic"), tr("vehicles a day")),
        LENGTH: (tr("length"), "km"),
        "vehicle_km": (tr("vehicle-km"), tr("million a year")),
        "curv_degkm": (tr("curvature"), tr("degrees per km")),
        "rise_fall": (tr("rise and fall"), tr("m per km")),
        "grade_avg": (tr("mean gradient"), "%"),
        "grade_max": (tr("steepest gradient"), "%"),
        "junc_km": (tr("junctions"), tr("per km")),
        "drive_km": (tr("driveways"), tr("per km")),
        "sight_m": (tr("sight distance"), "m"),
        "min_radius": (tr("smallest radius"), "m"),
        "avg_radius": (tr("mean radius"), "m"),
        "curve_pct": (tr("length on curves"), "%"),
        "lane_m": (tr("lane width"), "m"),
    }
