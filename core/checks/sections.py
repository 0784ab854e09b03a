"""Checks of a table that should have one row and one count of crashes for each section."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..i18n import tr
from ..monitor import Monitor
from ..reading.headings import nominated
from ..tables.cells import distinct, distinct_texts
from ..tables.table import Table
from .quantities import COUNT, YEAR_WORDS
from .values import read_values, warn_once

_IDS = ("seg id", "section id", "segment id", "link id", "site id", "section", "segment", "id")
_NOT_IDS = ("length", "len", "type", "class", "aadt", "crashes")
# With this many zeros expected, the chance that a sound table has none is 5%.
_MISSED_ZEROS = 3
_FEWEST_COPIES = 5


def has_no_records(table: Table) -> np.ndarray:
    """The sections that no crash records cover. The join gives them NULL `crashes` and `years`."""
    crashes, years = table.find("crashes"), table.find("years")
    if crashes is None or years is None or table.frame[years].isna().all():
        return np.zeros(len(table), dtype=bool)
    return (table.frame[crashes].isna() & table.frame[years].isna()).to_numpy()


def read_crashes(table: Table, field: str, monitor: Monitor) -> np.ndarray:
    """Each section's crashes, with NaN for codes, and 0 for blanks where those stand for zeros.

    With f₁ sections of one crash and f₂ of two, at least f₁(f₁ − 1) / 2(f₂ + 1) should have none
    (Chao 1987, as recalled). If many should and none has, the zeros were left blank.
    """
    field = table.require(field)
    crashes = read_values(table, field, monitor, COUNT)
    is_blank = table.frame[field].isna().to_numpy() & ~has_no_records(table)
    if not is_blank.any() or (crashes == 0).any() or (crashes % 1 > 0).any():
        return crashes
    ones, twos = (crashes == 1).sum(), (crashes == 2).sum()
    is_certain = ones * (ones - 1) / (2 * (twos + 1)) >= _MISSED_ZEROS
    if is_certain:
        text = tr(
            "'{table}', field '{field}' is never 0, so its blanks are taken as no crashes, as a "
            "summary join leaves them. Road with no records would then look safe. Write 0 where "
            "there was no crash, and leave only the unknown blank. Rows: {rows}."
        )
    else:
        text = tr(
            "'{table}', field '{field}' is never 0, so its blanks may be zeros. They are taken as "
            "unknown, which may make the predictions too high. Write 0 where there was no crash. "
            "Rows: {rows}."
        )
    if is_certain or ones:
        warn_once(table, is_blank, text, "blank_zeros", monitor, is_blank, field=field)
    return np.where(is_blank & is_certain, 0, crashes)


def warn_of_repeated_rows(table: Table, monitor: Monitor) -> None:
    """A section with several rows counts several times."""
    place = list(filter(None, map(table.find, ("route", "from_km", "to_km"))))
    _warn_of_yearly_rows(table, place, monitor)
    if len(place) == 3:
        _warn_of_copies(table, place, monitor)


def _warn_of_copies(table: Table, place: list[str], monitor: Monitor) -> None:
    """Two carriageways share their place too, but their other values often differ."""
    frame = table.frame
    is_later = (frame.duplicated(place) & frame[place].notna().all(axis=1)).to_numpy()
    if is_later.sum() < _FEWEST_COPIES:
        return
    codes = pd.DataFrame({name: distinct(column)[0] for name, column in frame.items()})
    is_copy = is_later & codes.duplicated().to_numpy()
    if is_copy.sum() >= 0.9 * is_later.sum():
        text = tr(
            "'{table}': some rows are copies of earlier ones. Each counts as a section, so it "
            "weighs twice in the model and can be on the list twice. Remove them. Rows: {rows}."
        )
        warn_once(table, is_copy, text, "sections_repeat", monitor, is_copy)


def _warn_of_yearly_rows(table: Table, place: list[str], monitor: Monitor) -> None:
    """Most sections have several rows, which a field of years tells apart."""
    years = [name for name in nominated(table, YEAR_WORDS) if _are_years(table.frame[name])]
    if not years:
        return
    keys = [[name, *place[:1]] for name in nominated(table, _IDS, _NOT_IDS)]
    for key in [*keys, *([place] if len(place) > 1 else [])]:
        key = list(dict.fromkeys(key))
        is_repeated = table.frame.duplicated(key, keep=False).to_numpy()
        if is_repeated.mean() <= 0.5:
            continue
        for year in years:
            if table.frame.duplicated([*key, year]).mean() < 0.01:
                text = tr(
                    "'{table}' has a row for each section and year: '{key}' repeats with another "
                    "'{year}'. Each row counts as a section, so one bad year can head the list "
                    "and a section can be on it several times. Add up each section's crashes in "
                    "one row, and give [[years]]."
                ).format(table=table.name, key="', '".join(key), year=year)
                monitor.warn(text, "yearly_rows", sections=is_repeated)
                return


def _are_years(column: pd.Series) -> bool:
    """Such as 2019 or 2019/20, and not crashes a year."""
    texts = filter(None, distinct_texts(column)[1])
    return all(re.fullmatch(r"\D*(19|20)\d\d([-/]\d+)?", text) for text in texts)
