"""Reading what the screening measures need, and saying which of them the data cannot give."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core.arrays import ratio
from ..core.errors import BlackspotError, listing
from ..core.i18n import tr
from ..core.models.hsm.traffic import Traffic, yearly_fields
from ..core.screening.assignments import parse_assignments
from ..core.screening.measures.crash_types import TypedCrashes
from ..core.screening.measures.sites import Groups, Predictions, Settings, Sites
from ..core.steps.section_fields import (
    calendar_years,
    is_of_one_crash,
    modelled_field,
    read_length,
    read_traffic,
    read_years_or_one,
    stored_model,
)
from ..core.tables.route_ids import route_names

if TYPE_CHECKING:
    from ..core.layer import Layer
    from .run import Run

Counts = tuple[np.ndarray, np.ndarray]


def read_sites(run: Run, layer: Layer, settings: Settings) -> Sites:
    modelled = modelled_field(layer)
    field = run.field("CRASH_FIELD", layer, "crashes", "observed") or modelled
    crashes = layer.amounts(
        field or layer.require("crashes", tr("Join the crashes first, or give CRASH_FIELD."))
    )
    years, length_km = (
        read_years_or_one(layer, run.optional_number("YEARS")),
        read_length(layer, run.text("LENGTH_FIELD")),
    )
    traffic = read_traffic(layer, run.text("AADT_FIELD"), run.monitor)
    if traffic is None or length_km is None:
        run.monitor.info(tr("Without both AADT and length, the measures of rate are left out."))
    aadt = None if traffic is None or length_km is None else traffic.mean
    if length_km is None:
        run.monitor.info(tr("The sections have no length, so 'per km' means per section."))
        length_km = np.ones(len(layer))
    lacking = np.isnan(crashes + years + length_km + (0 if aadt is None else aadt))
    if lacking.any():
        run.monitor.warn(
            tr(
                "Sections with no crash count, length, years or AADT, which lack the measures "
                "that need it: {count:,} ({names})."
            ).format(count=lacking.sum(), names=listing(layer.sections().labels[lacking], 5))
        )
    severities = read_severities(run, layer, crashes)
    observed = layer.amounts(modelled) if modelled and not run.has("CRASH_FIELD") else crashes
    if modelled and modelled != field and not run.has("CRASH_FIELD"):
        run.monitor.info(
            tr("The model predicts '{name}', so its measures count those.").format(name=modelled)
        )
    return Sites(
        crashes,
        years,
        length_km,
        _groups(run, layer),
        aadt,
        severities,
        _predictions(run, layer, observed, years, traffic),
        *_by_type(run, layer, crashes, severities, settings),
    )


def read_prediction(run: Run, layer: Layer) -> Counts | None:
    """Predicted crashes and k, either of which may be NaN. None if nothing is predicted."""
    field = run.field("PREDICTED_FIELD", layer, "predicted")
    if field is None or is_of_one_crash(layer, field):
        return None
    k_field = run.field("K_FIELD", layer, "k")
    if k_field is None or stored_model(layer).get("family") == "linear":
        return layer.numbers(field), np.full(len(layer), np.nan)
    k = layer.amounts(k_field)
    return layer.numbers(field) if np.isnan(k).all() else layer.amounts(field), k


def read_severities(run: Run, layer: Layer, crashes: np.ndarray) -> np.ndarray | None:
    """A row of counts for each known severity, or None if there are none that fit `crashes`."""
    names = [
        run.field(f"{key.upper()}_FIELD", layer, f"n_{key}", key)
        for key in ("fatal", "serious", "slight", "damage")
    ]
    counts = np.array([layer.amounts(n) if n else np.full(len(layer), np.nan) for n in names])
    counts[np.isnan(counts).all(axis=1)] = 0
    known = counts.sum(axis=0)
    if not np.nansum(known):
        run.monitor.info(tr("No crash has a severity, so the measures of severity are left out."))
        return None
    if (surplus := np.flatnonzero(known > crashes + 1e-6)).size:
        run.monitor.warn(
            tr(
                "The counts by severity exceed the crashes (rows {rows}), so the measures of "
                "severity are left out. They must count the same crashes, and not casualties."
            ).format(rows=listing(layer.row_id(surplus)))
        )
        return None
    if (unknown := np.nansum(crashes - known)) >= 0.5:
        run.monitor.warn(
            tr("{count:,.0f} crashes of unknown severity are weighted as damage only.").format(
                count=unknown
            )
        )
    if blank := np.count_nonzero(np.isnan(known) & ~np.isnan(crashes)):
        run.monitor.warn(
            tr(
                "{count:,} sections have an empty count by severity, and so no measure of "
                "severity. Fill in 0 where there were none."
            ).format(count=blank)
        )
    return np.where(np.isnan(crashes), np.nan, counts)


def _groups(run: Run, layer: Layer) -> Groups:
    if not run.has("GROUP_FIELD"):
        return Groups(np.zeros(len(layer), dtype=np.int64))
    names = pd.Series(route_names(layer.frame[layer.require(run.text("GROUP_FIELD"))]))
    if blank := names.isna().sum():
        run.monitor.warn(
            tr("{count:,} sections have no reference group, and form one of their own.").format(
                count=blank
            )
        )
    codes, distinct = pd.factorize(names.where(names.notna(), "NULL"), sort=True)
    return Groups(codes, tuple(distinct))


def _predictions(
    run: Run, layer: Layer, observed: np.ndarray, years: np.ndarray, traffic: Traffic | None
) -> Predictions | None:
    found = read_prediction(run, layer)
    if found is None or np.isnan(found[1]).all():
        run.monitor.info(
            tr(
                "Level of service and the EB measures need 'predicted' and 'k', and are left out. "
                "Fit a negative binomial model or run the Highway Safety Manual's first."
            )
        )
    if found is None:
        return None
    predicted, k = found
    return Predictions(observed, predicted, k, _last_year(run, layer, predicted, years, traffic))


def _last_year(
    run: Run, layer: Layer, predicted: np.ndarray, years: np.ndarray, traffic: Traffic | None
) -> np.ndarray:
    """The yearly factor Pₙ/ΣP: from yearly predictions, else from yearly traffic, else level."""
    fields = yearly_fields(layer, "pr")
    yearly = np.array([layer.numbers(name) for name in fields.values()])
    # Those of an earlier model no longer add up to the prediction.
    if fields and np.allclose(yearly.sum(axis=0), predicted, rtol=1e-3, equal_nan=True):
        period = calendar_years(layer)
        parts = np.array([period.get(year, 1.0) for year in fields])
        text = tr("The EB measures are for {year}, by the yearly predictions.")
        run.monitor.info(text.format(year=max(fields)))
        return ratio(yearly[-1], predicted * years * parts[-1] / parts.sum())
    if traffic is not None and traffic.years:
        text = tr("The EB measures are for {year}, with crashes taken to follow traffic.")
        run.monitor.info(text.format(year=traffic.years[-1]))
        return np.nan_to_num(traffic.aadt[-1] / traffic.mean, nan=1.0) / years
    return 1 / years


def _by_type(
    run: Run, layer: Layer, crashes: np.ndarray, severities: np.ndarray | None, settings: Settings
) -> tuple[Counts | None, Counts | None]:
    """The target crashes, and the costs by type."""
    located, typed, costs = run.read_optional("CRASHES"), None, None
    targets = [name.strip() for name in run.text("TARGET_TYPES").split(";") if name.strip()]
    if located is not None:
        usual = ("crash_type", "type", "collision", "collision_type")
        field = run.field("TYPE_FIELD", located, *usual)
        field = field or located.require(usual[0], tr("Give TYPE_FIELD."))
        typed = TypedCrashes(layer, crashes, located, field, run.monitor)
        by_type = parse_assignments(run.text("TYPE_COSTS"), "TYPE_COSTS")
        costs = typed.costs(by_type) if by_type else typed.costs_by_severity(settings.costs)
    elif targets or run.has("TYPE_COSTS"):
        raise BlackspotError(tr("TARGET_TYPES and TYPE_COSTS need located crashes as CRASHES."))
    if costs is None:
        run.monitor.info(
            tr(
                "The relative severity index is left out. It needs located crashes with a type, "
                "and their severity or TYPE_COSTS."
            )
        )
    if field := run.field("TARGET_FIELD", layer):
        if targets:
            raise BlackspotError(tr("Give TARGET_FIELD or TARGET_TYPES, but not both."))
        target = layer.amounts(field)
        layer.refuse(field, target > crashes, tr("is more than the section's crashes"))
        return (target, crashes), costs
    if typed is not None and targets:
        return typed.target(targets), costs
    if severities is None:
        run.monitor.info(tr("There is no target crash type, so its two measures are left out."))
        return None, costs
    run.monitor.info(tr("No target type was given, so fatal and serious crashes are the target."))
    return (severities[:2].sum(axis=0), severities.sum(axis=0)), costs
