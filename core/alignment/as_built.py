"""A table of curves from drawings or a survey, in place of the curves fitted to the line."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, stacked
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.building import read_chainage
from ..routes.cutting import section_labels
from ..routes.earth import dot
from ..routes.naming import UNNAMED, all_unnamed, route_codes
from ..routes.overlay import overlaps
from ..routes.routes import Routes
from ..tables import usual_names
from ..tables.cells import distinct_texts, folded
from ..tables.route_ids import match_routes, route_names
from ..tables.table import Table
from ..units import METRES_PER_FOOT, Unit
from .elements import horizontal_fields, with_straights_between

_STARTS = (*usual_names.FROM, "pc", "bc", "ts", "sta_start")
_ENDS = (*usual_names.TO, "pt", "ec", "st", "sta_end")
_TURNS = {"left": 1, "l": 1, "lt": 1, "ccw": 1, "right": -1, "r": -1, "rt": -1, "cw": -1}
_ROUNDING_KM = 0.002
_SAME_CURVE_SHARE = 0.3


def read_curves(
    table: Table, route_field: str | None, unit: Unit, monitor: Monitor
) -> pd.DataFrame:
    """`row route from_km to_km radius side superelev`, in order. `side` is 1 for left, or NaN."""
    advice = tr("A curve table needs from_km, to_km and radius_m (or radius_ft).")
    name = table.guess("radius_m", "radius", "r", "radius_ft") or table.require("radius_m", advice)
    radius = np.abs(table.numbers(name)) * (METRES_PER_FOOT if folded(name).endswith("ft") else 1)
    first = table.guess(*_STARTS) or table.require("from_km", advice)
    start = read_chainage(table, first, unit)
    if last := table.guess(*_ENDS):
        end = read_chainage(table, last, unit)
    elif last := table.guess("length_km", "length_m", "length"):
        length_km = {"length km": 1, "length m": 0.001}.get(folded(last), unit.km)
        end = start + table.numbers(last) * length_km
    else:
        last = table.require("to_km", advice)
    is_curve = radius > 0
    table.refuse(first, is_curve & np.isnan(start), tr("is no chainage"), advice)
    table.refuse(last, is_curve & ~(np.abs(end - start) > 0), tr("gives no length"), advice)
    table.refuse(
        name,
        1000 * np.abs(end - start) > 2 * np.pi * np.where(is_curve, radius, np.inf),
        tr("would make the curve more than a full circle"),
        tr("Check the radius, and the unit of chainage ([[unit]])."),
    )
    if not is_curve.any():
        raise BlackspotError(tr("'{table}' lists no curve with a radius.").format(table=table.name))
    monitor.info(
        tr("'{table}': {count:,} curves. The {rest:,} rows with no radius are tangents.").format(
            table=table.name, count=is_curve.sum(), rest=(~is_curve).sum()
        )
    )
    banking = table.guess("superelev", "superelevation")
    route = route_names(table.frame[route_field]) if route_field else np.full(len(table), None)
    curves = pd.DataFrame(
        {
            "row": np.arange(len(table)),
            "route": pd.Series(route, dtype=object).fillna(""),
            "from_km": np.minimum(start, end),
            "to_km": np.maximum(start, end),
            "radius": radius,
            "side": _sides(table),
            "superelev": table.numbers(banking) if banking else np.nan,
        }
    )[is_curve].sort_values(["route", "from_km"], ignore_index=True)
    behind = curves["to_km"].shift().where(~opens_block(curves["route"].to_numpy()))
    table.refuse(
        first,
        np.isin(np.arange(len(table)), curves["row"][behind - curves["from_km"] > _ROUNDING_KM]),
        tr("lies inside the curve before it"),
        tr("List each curve once, with its route."),
    )
    return curves.assign(from_km=np.fmax(curves["from_km"], behind))


def listed_elements(curves: pd.DataFrame, unit: Unit) -> pd.DataFrame:
    """The curves and the tangents between them, where there is no line to put them on."""
    run, names = pd.factorize(curves["route"].replace("", UNNAMED.format(number=1)))
    found = _as_fitted(curves, 1000 * curves["from_km"], 1000 * curves["to_km"]).assign(stretch=run)
    low, high = found["start"][opens_block(run)], found["end"][closes_block(run)]
    elements = with_straights_between(found, np.arange(len(names)), low.to_numpy(), high.to_numpy())
    route = np.asarray(names, dtype=object)[elements["stretch"]]
    from_km, to_km = (elements[name].to_numpy() / 1000 for name in ("start", "end"))
    place = {
        "seg_id": np.arange(1, len(route) + 1),
        "route": pd.Series(route, dtype=object),
        "label": section_labels(route, from_km, to_km, unit),
        "from_km": from_km,
        "to_km": to_km,
        "length_km": (to_km - from_km).round(9),
    }
    fields = horizontal_fields(elements.rename(columns={"stretch": "run"}))
    return pd.concat([pd.DataFrame(place), fields], axis=1)


def with_listed(
    routes: Routes, fitted: pd.DataFrame, table: Table, curves: pd.DataFrame, monitor: Monitor
) -> pd.DataFrame:
    """Each listed curve takes the place of the fitted ones under it. The others stay."""
    listed = _on_routes(routes, table, curves, monitor)
    columns = ("run", "start", "end")
    run, start, end = (fitted[name].to_numpy().copy() for name in columns)
    own, other_start, other_end = (listed[name].to_numpy() for name in columns)
    one, other, low, high = overlaps(run, start, end, own, other_start, other_end)
    length = end - start
    shorter = np.minimum(length[one], (other_end - other_start)[other])
    stays = np.bincount(one, high - low >= _SAME_CURVE_SHARE * shorter, len(fitted)) == 0
    is_ahead = other_start[other] > start[one]
    np.minimum.at(end, one[is_ahead], low[is_ahead])
    np.maximum.at(start, one[~is_ahead], high[~is_ahead])
    kept = fitted.assign(start=start, end=end, turn=fitted["turn"] * (end - start) / length)[stays]
    monitor.info(
        tr("{count:,} fitted curves are not in '{table}' and are kept, as source 'fitted'.").format(
            count=len(kept), table=table.name
        )
    )
    both = stacked([listed, kept])
    return both.sort_values(["run", "start"], ignore_index=True)


def _on_routes(
    routes: Routes, table: Table, curves: pd.DataFrame, monitor: Monitor
) -> pd.DataFrame:
    of_run, names = route_codes(routes.names)
    route = match_routes(curves["route"], names)
    if len(names) == 1 and curves["route"].nunique() == 1:
        route = np.where((curves["route"] == "") | all_unnamed(names), 0, route)
    lines, limits = routes.lines, (curves["from_km"].to_numpy(), curves["to_km"].to_numpy())
    curve, run, low, high = overlaps(
        route, *limits, of_run, routes.km[lines.first], routes.km[lines.last], shortest=0.0005
    )
    if len(curve) == 0:
        raise BlackspotError(
            tr(
                "No curve of '{table}' lies on the roads. Check its route field, and the unit of "
                "chainage ([[unit]])."
            ).format(table=table.name)
        )
    if len(stray := np.setdiff1d(np.arange(len(curves)), curve)):
        monitor.warn(
            tr("'{table}': these curves lie on no road and are not used: rows {rows}.").format(
                table=table.name, rows=listing(table.row_id(curves["row"].to_numpy()[stray]))
            ),
            "rows_unused",
            stray.sum(),
        )
    start, end = routes.distance_at(run, low), routes.distance_at(run, high)
    a, b, c = (lines.points_at(run, at).ground for at in (start, (start + end) / 2, end))
    drawn = np.sign(dot(np.cross(b - a, c - b), b))
    placed = curves.iloc[curve].reset_index(drop=True)
    placed["side"] = placed["side"].fillna(pd.Series(drawn).replace(0, np.nan))
    return _as_fitted(placed, start, end).assign(run=run)


def _as_fitted(curves: pd.DataFrame, start: np.ndarray, end: np.ndarray) -> pd.DataFrame:
    turn = curves["side"] * (end - start) / curves["radius"]
    return curves[["radius", "superelev"]].assign(start=start, end=end, turn=turn, is_design=1.0)


def _sides(table: Table) -> np.ndarray:
    name = table.guess("turn", "direction", "hand", "rot")
    if name is None:
        return np.full(len(table), np.nan)
    codes, texts = distinct_texts(table.frame[name])
    return np.array([_TURNS.get(folded(text), np.nan) for text in texts], dtype=float)[codes]
