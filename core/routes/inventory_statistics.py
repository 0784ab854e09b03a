"""Summing up the inventory items on each section."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..checks.quantities import ANYTHING, quantity_of
from ..checks.traffic import read_measure
from ..checks.values import read_values
from ..choices import Statistic
from ..errors import BlackspotError
from ..i18n import tr
from ..models.inputs import one_spelling
from ..monitor import Monitor
from ..tables.cells import distinct_texts, is_no_answer
from ..tables.numbers import parse_numbers
from ..tables.percentages import has_sign, names_a_scale
from ..tables.table import Table
from .inventory import Hits
from .overlay import dominant, weighted_mean

_YES, _NO = {"yes", "y", "true"}, {"no", "n", "false"}


def field_values(
    table: Table, field: str | None, statistic: Statistic, monitor: Monitor
) -> tuple[pd.Series, Statistic]:
    """The values to sum up, NULL in the rows that do not count, and the statistic they allow."""
    if field is None:
        return pd.Series(np.ones(len(table))), statistic
    column = table.frame[field]
    codes, texts = distinct_texts(column)
    blank = np.array([is_no_answer(text) for text in texts])[codes]
    if not statistic.needs_values:
        words = {text.lower() for text in texts if text}
        no = _NO | {"0"} if statistic == Statistic.LENGTH else _NO
        if words & no and words <= {*no, *_YES, "1"}:
            monitor.info(tr("Only the rows where '{field}' says yes count.").format(field=field))
            blank |= np.array([text.lower() in no for text in texts])[codes]
        return pd.Series(np.where(blank, np.nan, 1.0)), statistic
    if statistic != Statistic.DOMINANT:
        with table.reading(field):
            unreadable = parse_numbers(column).unreadable
        if 2 * unreadable.sum() <= (~blank).sum():
            if not names_a_scale(field) and has_sign(np.array(texts, dtype=object)).any():
                message = tr(
                    "The percentages in '{field}' become shares: 7% is 0.07. To get 7, as a grade "
                    "needs, end the field's name with _pct."
                )
                monitor.warn(message.format(field=field), "number_form")
            return pd.Series(read_measure(table, field, monitor)), statistic
        if statistic != Statistic.MEAN:
            table.refuse(field, unreadable, tr("is not a number"), tr("Choose the dominant value."))
        monitor.info(tr("'{field}' is text, so its dominant value is taken.").format(field=field))
    if pd.api.types.is_string_dtype(column.dtype):
        column = pd.Series(one_spelling(np.array(texts, dtype=object)[codes]), dtype=object)
        column = column.where(~blank, None)
    elif column.dtype.kind in "iuf" and quantity_of(field) is not ANYTHING:
        # In a field of unknown meaning, 99 may be a category like any other.
        is_code = np.isnan(read_values(table, field, monitor)) & column.notna().to_numpy()
        if is_code.any():
            column = column.astype("Int64" if column.dtype.kind != "f" else float).mask(is_code)
    return column, Statistic.DOMINANT


def summarise(
    hits: Hits, values: pd.Series, statistic: Statistic, length_km: np.ndarray
) -> pd.Series:
    """One value a section. A mean is Σ length·value / Σ length over the stretches with a value.

    A section with no value is NULL, but its count, length and sum of nothing are 0.
    """
    sections = len(length_km)
    hits = hits.take(values.notna().to_numpy()[hits.row])
    if statistic == Statistic.DOMINANT:
        return dominant(hits.section, values.iloc[hits.row], hits.weight, sections)
    value = values.to_numpy(dtype=float)[hits.row]
    if statistic == Statistic.MEAN:
        return pd.Series(weighted_mean(hits.section, value, hits.weight, sections))
    if statistic in (Statistic.MINIMUM, Statistic.MAXIMUM):
        extreme = "min" if statistic == Statistic.MINIMUM else "max"
        return pd.Series(value).groupby(hits.section).agg(extreme).reindex(range(sections))
    if statistic == Statistic.LENGTH:
        if hits.start is None:
            raise BlackspotError(tr("Points have no length. Choose another [[statistic]]."))
        return pd.Series(hits.covered(sections) * length_km)
    if statistic == Statistic.SUM:
        # A stretch's value is shared out along it, so that the sections add up to the inventory.
        km = hits.weight * (1 if hits.start is None else length_km[hits.section])
        share = 1 if hits.start is None else ratio(km, np.bincount(hits.row, km)[hits.row], 0)
        return pd.Series(np.bincount(hits.section, value * share, sections).astype(float))
    section = hits.section
    if hits.start is not None:
        section = np.unique(section * len(values) + hits.row) // len(values)
    count = np.bincount(section, minlength=sections)
    return pd.Series(count if statistic == Statistic.COUNT else ratio(count, length_km))


def over_the_years(yearly: list[pd.Series], statistic: Statistic) -> pd.Series:
    """The mean of the years that have a value, or their least, greatest or commonest value."""
    sections = len(yearly[0])
    if statistic == Statistic.DOMINANT:
        section = np.tile(np.arange(sections), len(yearly))
        return dominant(section, pd.concat(yearly), np.ones(len(section)), sections)
    how = {Statistic.MINIMUM: "min", Statistic.MAXIMUM: "max"}.get(statistic, "mean")
    return getattr(pd.concat(yearly, axis=1), how)(axis=1)


def yearly_name(name: str, year: int) -> str:
    """aadt_2019 for a field of all traffic, which later steps look for; else ten characters."""
    if re.search("truck|heavy|hgv|comm|bus|pct|share|pcu", name.lower()):
        name = re.sub("(?i)_?aadt_?", "", name)
    return f"{'aadt' if 'aadt' in name.lower() else name[:5].rstrip('_')}_{year}"
