"""Times that are stored in UTC, as web services and field apps store them.

A time with no zone, or with an offset such as +03:00, is already what the clock showed.
"""

from __future__ import annotations

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from .cells import distinct_texts
from .dates import DateOrder, parse_dates
from .table import Table
from .times import parse_hours

_CLOCK = r"[0-9]:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,9})?)? ?"
_NAMED_UTC = re.compile(_CLOCK + r"(?:z|utc|gmt)$", re.IGNORECASE | re.MULTILINE)
_ZERO_OFFSET = re.compile(_CLOCK + r"\+00(?::?00)?$", re.MULTILINE)
_OTHER_OFFSET = re.compile(_CLOCK + r"[+-](?!00(?::?00)?$)[0-9:]{2,5}$", re.MULTILINE)
_UNIX_TIME = re.compile(r"^1[0-8][0-9]{8}(?:[0-9]{3})?$", re.MULTILINE)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-]?)(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?", re.IGNORECASE)


def time_zone(text: str) -> tzinfo | None:
    """From hours ahead of UTC, as in +3 or -03:30, or a name such as Africa/Nairobi."""
    text = text.strip().replace("\u2212", "-")
    if not text:
        return None
    if offset := _OFFSET.fullmatch(text):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-ahead if offset[1] == "-" else ahead)
    spelt = {name.casefold(): name for name in available_timezones()}.get(text.casefold(), text)
    try:
        return pd.Timestamp(0, tz=spelt).tzinfo
    except (KeyError, ValueError, OSError):
        raise BlackspotError(
            tr(
                "'{text}' is not a time zone ([[time_zone]]). Give the hours ahead of UTC, such as "
                "+3 or +5:30, or a name such as Africa/Nairobi."
            ).format(text=text[:60])
        ) from None


def local_times(
    table: Table, name: str, zone: tzinfo | None, order: DateOrder, monitor: Monitor
) -> pd.Series:
    """The field, with its UTC times as the clocks of `zone` showed them.

    Where they cannot be converted, they stay as they are, with a warning.
    """
    column = table.frame[name]
    in_utc = _in_utc(column)
    if not in_utc.any():
        return column
    if zone is None:
        _warn(table, name, monitor, tr("Give the road's time zone ([[time_zone]])."))
        if np.isnan(_unix_seconds(column)).all():
            return column
    with table.reading(name):
        moments = _moments(column[in_utc], order)
    if moments.isna().all():
        _warn(table, name, monitor, tr("Only a time with its date can be converted."))
        return column
    local = moments.dt.tz_convert(zone or timezone.utc).dt.tz_localize(None)
    if zone is not None:
        message = tr("The times in '{field}' are in UTC, and were converted to {zone}.")
        _once(message.format(field=name, zone=zone), monitor, is_warning=False)
    if local.count() == column.count():
        return local.reindex(column.index)
    return local.dt.strftime("%Y-%m-%d %H:%M:%S").reindex(column.index).fillna(column)


def warn_of_utc(table: Table, name: str, monitor: Monitor) -> None:
    if _in_utc(table.frame[name]).any():
        _warn(table, name, monitor, tr("Convert them to local time first."))


def _warn(table: Table, name: str, monitor: Monitor, advice: str) -> None:
    message = tr(
        "'{table}', field '{field}': the times are in UTC and are used as written. Unless the "
        "road's clocks keep UTC, the hours are wrong, and so are some dates. {advice}"
    )
    _once(message.format(table=table.name, field=name, advice=advice), monitor, is_warning=True)


def _once(text: str, monitor: Monitor, is_warning: bool) -> None:
    """One field may give both the date and the hour."""
    if all(note.text != monitor.naming(text) for note in monitor.notes):
        monitor.warn_if(is_warning, text, "utc_times")


def _in_utc(column: pd.Series) -> np.ndarray:
    """Which rows are times in UTC. None are if all fall at midnight, since those are dates."""
    nowhere = np.zeros(len(column), dtype=bool)
    if column.dtype.kind == "M":
        in_utc = nowhere if column.dt.tz is None else column.notna().to_numpy()
    else:
        codes, texts = distinct_texts(column)
        joined = "\n".join(texts)
        # Beside +01:00, as in a British summer, +00:00 is the local time of winter.
        forms = [_NAMED_UTC, _UNIX_TIME, *([] if _OTHER_OFFSET.search(joined) else [_ZERO_OFFSET])]
        in_utc = nowhere.copy()
        for form in (form for form in forms if form.search(joined)):
            in_utc |= np.array([bool(form.search(text)) for text in texts])[codes]
    return in_utc if in_utc.any() and (_hours(column[in_utc]) > 0).any() else nowhere


def _hours(column: pd.Series) -> np.ndarray:
    seconds = _unix_seconds(column)
    return np.where(np.isnan(seconds), parse_hours(column).values, seconds % 86_400 / 3600)


def _unix_seconds(column: pd.Series) -> np.ndarray:
    if column.dtype.kind == "M":
        return np.full(len(column), np.nan)
    codes, texts = distinct_texts(column)
    return np.array([int(text[:10]) if _UNIX_TIME.match(text) else np.nan for text in texts])[codes]


def _moments(column: pd.Series, order: DateOrder) -> pd.Series:
    if column.dtype.kind == "M":
        return column
    seconds = np.round(np.nan_to_num(_hours(column)) * 3600).astype("timedelta64[s]")
    clock = (parse_dates(column, order).days + seconds).astype("datetime64[ns]")
    return pd.Series(clock, index=column.index).dt.tz_localize("UTC")
