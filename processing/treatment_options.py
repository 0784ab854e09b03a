"""Every treatment on every section that it suits, with what it would save there."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core.arrays import stacked
from ..core.errors import BlackspotError, listing
from ..core.i18n import tr
from ..core.reports.ranked import column, observed_and_predicted
from ..core.steps.section_fields import read_length, read_years, stored_model
from ..core.treatments.appraisal import Economy, appraise, steadied_mix, steadied_shares
from ..core.treatments.catalogue import SEVERITIES, Treatment
from ..core.units import KM_PER_MILE
from .crash_sections import section_of_rows
from .layers.conditions import rows_meeting

if TYPE_CHECKING:
    from ..core.layer import Layer
    from .run import Run

_FEW_CRASHES = 50


@dataclass(frozen=True, eq=False)
class Sites:
    """`yearly` are the expected crashes a year, and `mix` the road's shares by severity, or NaN."""

    layer: Layer
    yearly: np.ndarray
    mix: np.ndarray
    crashes: Layer | None
    section_of_crash: np.ndarray


def read_sites(run: Run) -> Sites:
    layer = run.read("INPUT")
    name = run.field("EXPECTED_FIELD", layer, "expected")
    expected = layer.amounts(name or layer.require("expected", tr("Rank the sections first.")))
    years = read_years(layer, run.optional_number("YEARS"))
    if years is None:
        raise BlackspotError(tr("Give the years that the expected crashes are for (YEARS)."))
    if unknown := np.isnan(expected / years).sum():
        text = tr("{count:,} sections have no expected crashes, and are not appraised.")
        run.monitor.warn(text.format(count=unknown))
    crashes, section = run.read_optional("CRASHES"), np.arange(0)
    if crashes is not None:
        section = section_of_rows(run, layer, crashes, np.arange(len(crashes)))
    return Sites(layer, expected / years, _mix(run, layer), crashes, section)


def all_options(
    run: Run, sites: Sites, treatments: list[Treatment], economy: Economy
) -> pd.DataFrame:
    """As `appraise`, with the position of each option's `section`."""
    parts, unsuited = [], []
    for done, treatment in enumerate(treatments):
        run.monitor.progress(0.2 + 0.4 * done / len(treatments))
        try:
            parts.append(_options(run, sites, treatment, economy))
        except BlackspotError as error:
            text = tr("Treatment '{name}': {error}").format(name=treatment.name, error=error)
            # The examples name fields that a user need not have.
            if run.has("TREATMENTS"):
                raise BlackspotError(text) from error
            unsuited.append(treatment.name)
    if unsuited:
        text = tr("These examples need fields that your data lack, and are left out: {names}.")
        run.monitor.warn(text.format(names=listing(unsuited)))
    return stacked(parts)


def _mix(run: Run, layer: Layer) -> np.ndarray:
    """Of all the sections together, since one section's few deaths are mostly luck."""
    frame, names = layer.frame, [f"n_{severity}" for severity in SEVERITIES]
    ranked = str(stored_model(layer).get("crash_field") or "").casefold()
    if ranked in names:
        return 1.0 * (np.array(names) == ranked)
    counts = np.array([np.nansum(column(frame, name)) for name in names])
    is_other_kind = (
        np.abs(observed_and_predicted(frame)[0] - column(frame, "crashes")) > 0.5
    ).any()
    if counts.sum() == 0 or is_other_kind:
        return np.full(len(names), np.nan)
    text = tr("Crashes are {0:.1%} fatal, {1:.1%} serious, {2:.1%} slight and {3:.1%} damage only.")
    run.monitor.info(text.format(*(counts / counts.sum())))
    if counts.sum() < _FEW_CRASHES:
        text = tr("That mix of severities rests on only {count:.0f} crashes. Give the whole road.")
        run.monitor.warn(text.format(count=counts.sum()))
    return counts / counts.sum()


def _options(run: Run, sites: Sites, treatment: Treatment, economy: Economy) -> pd.DataFrame:
    layer = sites.layer
    if np.isnan(sites.mix).any() and treatment.severities != SEVERITIES:
        raise BlackspotError(tr("It acts on some severities only, but those are not known."))
    suits = _meeting(layer, treatment.sections) if treatment.sections else np.ones(len(layer))
    units = _units(run, layer, treatment.per)
    share, mix = _share(run, sites, treatment)
    if undecided := np.count_nonzero(np.isnan(suits) | (np.isnan(units) & (suits == 1))):
        run.monitor.warn(
            tr("'{name}' is not tried on {count:,} sections that lack a value it needs.").format(
                name=treatment.name, count=undecided
            )
        )
    rows = np.flatnonzero((suits == 1) & (units > 0) & ~np.isnan(sites.yearly))
    found = appraise(treatment, (sites.yearly * share)[rows], mix, units[rows], economy)
    return found.assign(section=rows)


def _meeting(layer: Layer, condition: str) -> np.ndarray:
    try:
        return rows_meeting(layer, condition)
    except BlackspotError as error:
        text = tr("The condition {condition} cannot be used. {error}")
        raise BlackspotError(text.format(condition=condition, error=error)) from error


def _units(run: Run, layer: Layer, per: str) -> np.ndarray:
    if per == "section":
        return np.ones(len(layer))
    if per not in ("km", "mile"):
        return layer.amounts(layer.require(per, tr("Price it per km, mile, section or field.")))
    length_km = read_length(layer, run.text("LENGTH_FIELD"))
    if length_km is None:
        raise BlackspotError(tr("It is priced by length, but the sections have no length_km."))
    return length_km / (KM_PER_MILE if per == "mile" else 1)


def _share(run: Run, sites: Sites, treatment: Treatment) -> tuple[np.ndarray | float, np.ndarray]:
    """The share of each section's crashes that the treatment acts on, and their severities."""
    crashes, sections = sites.crashes, len(sites.layer)
    if not treatment.crashes or (crashes is None and treatment.share >= 0):
        return (1.0 if np.isnan(treatment.share) else treatment.share), sites.mix
    if crashes is None:
        raise BlackspotError(tr("It acts on some crashes only. Give CRASHES, or their share."))
    meets = _meeting(crashes, treatment.crashes)
    known = ~np.isnan(meets) & (sites.section_of_crash >= 0)
    section = sites.section_of_crash[known]
    matching, total = (np.bincount(section, w, sections + 1) for w in (meets[known], None))
    (run.monitor.info if matching.any() else run.monitor.warn)(
        tr("'{name}' acts on {count:,.0f} of {total:,} crashes.").format(
            name=treatment.name, count=matching.sum(), total=total.sum()
        )
    )
    mix = sites.mix
    if (name := crashes.find("severity")) and mix.max() < 1:
        severity = crashes.frame[name][known & (meets == 1)]
        mix = steadied_mix(np.array([(severity == word).sum() for word in SEVERITIES]), mix)
    return steadied_shares(matching, total)[:sections], mix
