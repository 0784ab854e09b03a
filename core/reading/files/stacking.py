"""Tables of the same kind, such as one for each year, put one under another."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ...choices import DateOrder
from ...crashes.dating import written_dates
from ...errors import BlackspotError, listing
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...projection import Crs
from ...routes import wkb
from ...tables.cells import distinct_texts, plain, text_column
from ...tables.coordinates import parse_coordinates
from ...tables.dates import parse_dates
from ...tables.numbers import parse_numbers
from ...tables.severity_words import meaning_of
from ...tables.times import split_stamps
from .overlaps import without_overlaps
from .parts import ROUTE, SEVERITY, Part
from .sources import source_rows

Member = tuple[Part, dict[str, str]]
"""A table, and the first table's name for each of its fields that has one."""

_NUMERIC_DATE = re.compile(r"([0-9]{1,2})\W([0-9]{1,2})\W([0-9]{4})")


def stack(members: Sequence[Member], monitor: Monitor) -> Layer:
    """Under the first table's headings, with its CRS, and with each crash only once."""
    parts = [part for part, _ in members]
    first = parts[0].layer
    if len(parts) == 1:
        return first
    names = _with_own_names(members)
    frames = [part.layer.frame.rename(columns=own) for part, own in zip(parts, names)]
    made = _share_dates(parts, names, frames)
    points, crs = _shared_points(parts, frames, monitor)
    _add_named_severities(parts, frames, monitor)
    _report(parts, names, frames, points is not None, monitor)
    headings = dict.fromkeys(name for frame in frames for name in frame)
    columns = {name: _one_column(name, frames) for name in headings}
    properties = {
        name: text
        for name, text in first.properties.items()
        if all(part.layer.properties.get(name) == text for part in parts)
    }
    stacked = Layer(
        _name_of([part.layer.name for part in parts]),
        pd.DataFrame(columns, copy=False),
        np.concatenate([source_rows(part.layer) for part in parts]),
        first.synonyms,
        projection=first.projection,
        properties={**properties, "crash_date": made} if made else properties,
        monitor=monitor,
    )
    if points is not None:
        stacked = stacked.with_points(points, crs)
    shared = [name for name in headings if all(name in frame for frame in frames)]
    return without_overlaps(stacked, parts, names, shared, monitor)


def _name_of(names: list[str]) -> str:
    files = list(dict.fromkeys(name.partition("/")[0] for name in names))
    return " + ".join(files) if len(files) <= 3 else f"{files[0]} + … + {files[-1]}"


def _with_own_names(members: Sequence[Member]) -> list[dict[str, str]]:
    """The new name of every field. One that the first table lacks may be in several others."""
    taken = {name.casefold(): name for name in members[0][0].layer.frame}
    names = []
    for part, pairs in members:
        own = dict(pairs)
        for name in [name for name in part.layer.frame if name not in pairs]:
            new = name
            while taken.get(new.casefold()) in own.values():
                new += "_"
            own[name] = taken.setdefault(new.casefold(), new)
        names.append(own)
    return names


def _share_dates(
    parts: Sequence[Part], names: list[dict[str, str]], frames: list[pd.DataFrame]
) -> str | None:
    """Gives the frames dates that can be read as one column, and its name if that is new."""
    fields = [[own[name] for name in part.dating.fields] for part, own in zip(parts, names)]
    is_shared = all(own == fields[0] for own in fields)
    if is_shared and not any(part.dating.named_year for part in parts):
        kinds = {frame[own[0]].dtype.kind for frame, own in zip(frames, fields) if len(own) == 1}
        if "O" not in kinds and len(kinds) <= 1:
            return None
        name = fields[0][0]
    elif parts[0].settings.date_field and fields[0]:
        name = fields[0][0]
    else:
        taken = {name.casefold() for frame in frames for name in frame}
        free = (
            one for one in ("date", *(f"date_{n}" for n in range(len(taken)))) if one not in taken
        )
        name = next(free)
    for part, frame in zip(parts, frames):
        is_dated = part.dating.date or part.dating.named_year
        frame[name] = _year_first(part) if is_dated else None
    return None if name in fields[0] else name


def _year_first(part: Part) -> pd.Series:
    """Its dates as 2020-01-31, with their times, if they show their own order."""
    column = written_dates(part.layer, replace(part.dating, time_zone=None), Monitor())
    if column.dtype.kind == "M":
        return text_column(column)
    codes, texts = distinct_texts(column)
    written, times = split_stamps([plain(text) for text in texts])
    days = pd.Series(written.to_numpy()[codes], dtype=object)
    if order := _own_order(days):
        read = np.empty(len(texts), dtype="datetime64[D]")
        read[codes] = parse_dates(days, order).days
        for at, text in enumerate(written):
            if found := _NUMERIC_DATE.fullmatch(text):
                # By its digits, so that a day of the Ethiopian 13th month stays what it is.
                day, month = (found[1], found[2])[:: 1 if order == DateOrder.DAY_FIRST else -1]
                by_digits = f"{found[3]}-{month:0>2}-{day:0>2}"
                texts[at] = f"{by_digits if np.isnat(read[at]) else read[at]} {times[at]}".strip()
            elif not np.isnat(read[at]) and not text.replace(".", "").isdecimal():
                texts[at] = f"{read[at]} {times[at]}".strip()
    return pd.Series(np.array([text or None for text in texts], dtype=object)[codes], dtype=object)


def _own_order(days: pd.Series) -> DateOrder | None:
    """The order under which far fewer of the dates are impossible, if there is one."""
    orders = (DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST)
    unread = [parse_dates(days, order).unreadable for order in orders]
    only = [np.count_nonzero(~one & other) for one, other in (unread, unread[::-1])]
    return orders[int(np.argmax(only))] if max(only) > 20 * min(only) else None


def _shared_points(
    parts: Sequence[Part], frames: list[pd.DataFrame], monitor: Monitor
) -> tuple[np.ndarray | None, Crs]:
    """Every row's point, in the first CRS, if any table has points."""
    drawn = [part.layer for part in parts if part.layer.has_points]
    if not drawn:
        return None, None
    crs = next((layer.crs for layer in drawn if layer.crs is not None), None)
    points = []
    for part in parts:
        layer, own = replace(part.layer, monitor=monitor), part.layer.crs
        xy = np.full((len(layer), 2), np.nan)
        if layer.has_points:
            places, rows = wkb.read_points(np.asarray(layer.shapes))
            xy[rows] = places
        elif part.xy_fields:
            xy = np.column_stack([parse_coordinates(layer.frame[n]).values for n in part.xy_fields])
            are_degrees = (np.abs(xy) <= 360).sum() > np.isfinite(xy).sum() / 2
            own = layer.projection.wgs84() if are_degrees and crs is not None else None
        if own is not None and own != crs:
            xy[(xy == 0).all(axis=1)] = np.nan
            xy = layer.reproject(xy, own, crs)
        points.append(xy)
    return np.concatenate(points), crs


def _add_named_severities(
    parts: Sequence[Part], frames: list[pd.DataFrame], monitor: Monitor
) -> None:
    """Where there is a sheet or a file for each severity, such as "Fatal 2020", its name tells."""
    if any(SEVERITY in part.roles for part in parts):
        return
    names = [re.sub(r"\.\w{3,4}$|[0-9]", "", part.layer.name.split("/")[-1]) for part in parts]
    meanings = list(map(meaning_of, names))
    if all(meanings) and len(set(meanings)) > 1:
        for frame, meaning in zip(frames, meanings):
            frame[SEVERITY] = pd.Series(meaning, index=frame.index, dtype=object)
        monitor.info(tr("Each table's name gives the severity of its crashes."))


def _report(
    parts: Sequence[Part],
    names: list[dict[str, str]],
    frames: list[pd.DataFrame],
    has_points: bool,
    monitor: Monitor,
) -> None:
    sizes = (f"'{part.layer.name}' ({len(part.layer):,})" for part in parts)
    text = tr("The rows of these tables were stacked: {tables}.")
    monitor.warn(text.format(tables=listing(sizes, 30)), "tables_combined", len(parts))
    needed: dict[str, None] = {}
    severities: dict[str, None] = {}
    for part, own in zip(parts, names):
        others = [part.roles[ROUTE]] if ROUTE in part.roles else []
        severities.update(
            dict.fromkeys(own[part.roles[r]] for r in (SEVERITY, "killed") if r in part.roles)
        )
        places = [name for name in part.place_fields if not (has_points and name in part.xy_fields)]
        needed.update(dict.fromkeys(own[name] for name in (*places, *others)))
    for part, own, frame in zip(parts, names, frames):
        table = part.layer.name
        if changed := [f"'{old}' → '{new}'" for old, new in own.items() if old != new]:
            text = tr("Columns of '{table}' that were lined up: {pairs}.")
            monitor.info(text.format(table=table, pairs=listing(changed, 30)))
        if part.dating.named_year:
            text = tr("The crashes of '{table}' are taken to be of {year}, as its name says.")
            monitor.info(text.format(table=table, year=part.dating.named_year))
        wanted = [*needed, *([] if part.tells_severity else severities)]
        if lacking := [f"'{name}'" for name in wanted if name not in frame]:
            text = tr(
                "'{table}' has no column like {fields} of the other tables, so its crashes may "
                "lack their place or severity. If it has one, give it the same heading and unit."
            )
            monitor.warn(text.format(table=table, fields=listing(lacking)), "tables_differ")


def _one_column(name: str, frames: list[pd.DataFrame]) -> pd.Series:
    """In the type that its pieces share, or else as text."""
    pieces = [
        frame[name] if name in frame and frame[name].notna().any() else None for frame in frames
    ]
    kinds = {piece.dtype.kind for piece in pieces if piece is not None}
    if "O" in kinds and kinds & set("iuf"):
        pieces = [None if piece is None else _without_commas(piece) for piece in pieces]
    types = {str(piece.dtype) for piece in pieces if piece is not None}
    if types and types <= {"int64", "Int64", "float64"}:
        is_whole = "Int64" in types or any(piece is None for piece in pieces)
        common = "float64" if "float64" in types else "Int64" if is_whole else "int64"
    elif len(types) == 1:
        common = "boolean" if kinds == {"b"} else types.pop()
    else:
        common = "object"
        pieces = [None if piece is None else text_column(piece) for piece in pieces]
    whole = [
        pd.Series([None] * len(frame), dtype=common) if piece is None else piece.astype(common)
        for piece, frame in zip(pieces, frames)
    ]
    return pd.concat(whole, ignore_index=True)


def _without_commas(column: pd.Series) -> pd.Series:
    """Text such as 12,5 as numbers, since 12.5 from another table would make it unreadable."""
    if column.dtype.kind == "O" and any("," in text for text in distinct_texts(column)[1]):
        with suppress(BlackspotError):
            parsed = parse_numbers(column)
            numbers = pd.Series(parsed.values)
            if not parsed.unreadable.any():
                return numbers
            return text_column(numbers).where(~parsed.unreadable, column)
    return column
