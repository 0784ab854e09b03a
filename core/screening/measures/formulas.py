"""The measures, in families by what they need. Each gives its output fields by name.

Source: Highway Safety Manual, 1st edition, chapter 4, unless another is named. O is a section's
crashes, and M its millions of vehicle-km. A field ending in `_km` is per km and year, so that
long sections do not lead for their length alone.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from ...arrays import ratio
from ...units import million_vehicle_km
from .. import empirical_bayes
from .sites import Groups, Predictions, Settings, Sites

Fields = dict[str, np.ndarray]

_RATE_FIELDS = ("rate_fatal", "rate_ser", "rate_sli", "rate_dam")


def from_counts(sites: Sites) -> Fields:
    """Frequency, density and the method of moments."""
    adjusted, mean = moments(sites.crashes, sites.km_years, sites.groups)
    return {
        "frequency": sites.crashes / sites.years,
        "density": sites.crashes / sites.km_years,
        "mom_adj_km": adjusted,
        "mom_exc_km": adjusted - mean,
    }


def moments(
    crashes: np.ndarray, exposure: np.ndarray, groups: Groups
) -> tuple[np.ndarray, np.ndarray]:
    """Crashes per unit of exposure e, drawn towards the group's mean m, and that mean.

    The weight on the mean is m / (m + e·τ²), where τ² is the variance that chance does not
    explain: (Σe(x − m)² − (n − 1)·m) / (Σe − Σe²/Σe), at least 0. With equal exposures this is
    the manual's x + (m/s²)(m − x) for the counts of the whole period.
    """
    x = crashes / exposure
    known = np.isfinite(x)
    mean = groups.pooled(crashes, exposure)
    count, total, squares, spread = (
        groups.total(values, known)
        for values in (np.ones(len(x)), exposure, exposure**2, exposure * (x - mean) ** 2)
    )
    divisor = np.where(count > 1, total - ratio(squares, total), np.nan)
    between = np.maximum((spread - (count - 1) * mean) / divisor, 0)
    return mean + ratio(exposure * between, mean + exposure * between, 0.0) * (x - mean), mean


def from_traffic(sites: Sites, aadt: np.ndarray, settings: Settings) -> Fields:
    """Rate O/M, frequency-rate, and the critical rate Ra + z·√(Ra/M) + 1/(2M).

    Ra is the group's ΣO/ΣM. Frequency-rate, from the Tigray study, is the rate of the sections
    that reach a threshold of frequency.
    """
    travel = million_vehicle_km(aadt, sites.km_years)
    rate = sites.crashes / travel
    average = sites.groups.pooled(sites.crashes, travel)
    z = special.ndtri(settings.confidence)
    critical = average + z * np.sqrt(average / travel) + 1 / (2 * travel)
    threshold: np.ndarray | float | None = settings.least_frequency
    if threshold is None:
        threshold = sites.groups.pooled(sites.crashes, sites.years)
    is_frequent = sites.crashes / sites.years >= threshold * (1 - 1e-9)
    return {
        "rate": rate,
        "freq_rate": np.where(is_frequent, rate, np.nan),
        "crit_rate": critical,
        "crit_ratio": rate / critical,
        "above_crit": _where_known(rate > critical, rate),
    }


def from_severity(sites: Sites, severities: np.ndarray, settings: Settings) -> Fields:
    """Equivalent damage-only crashes (EPDO), their rate, and the Tigray study's safety index.

    EPDO is Σ weight × count, in which a crash of unknown severity counts as damage only. The
    index is the mean weight of a section's known crashes over that of its group's.
    """
    weighted, known = np.array(settings.weights) @ severities, severities.sum(axis=0)
    epdo = weighted + settings.weights[-1] * (sites.crashes - known)
    fields = {
        "epdo": epdo,
        "epdo_km": epdo / sites.km_years,
        "safety_ix": ratio(weighted, known * sites.groups.pooled(weighted, known)),
    }
    if sites.aadt is not None:
        travel = million_vehicle_km(sites.aadt, sites.km_years)
        fields.update(sev_rate=epdo / travel, **dict(zip(_RATE_FIELDS, severities / travel)))
    return fields


def from_type_costs(cost: np.ndarray, count: np.ndarray, groups: Groups) -> Fields:
    """The relative severity index: the mean cost of a section's crashes, priced by their type."""
    index = ratio(cost, count)
    return {"rsi": index, "rsi_ratio": ratio(index, groups.pooled(cost, count))}


def from_target(
    target: np.ndarray, total: np.ndarray, groups: Groups, settings: Settings
) -> Fields:
    """The chance that a section's true share of one crash type exceeds p*, and the excess.

    Over the n sections with T ≥ 2, s² = (Σ t(t − 1)/(T(T − 1)) − (Σ t/T)²/n) / (n − 1). Only
    sections with t ≥ 2 get a value, and none does in a group whose s² fits no beta distribution.
    """
    used = (total >= 2) & np.isfinite(target)
    share, mean = ratio(target, total), groups.pooled(target, total)
    count = groups.total(np.ones(len(total)), used)
    pairs = groups.total(ratio(target * (target - 1), total * (total - 1)), used)
    variance = ratio(pairs - ratio(groups.total(share, used) ** 2, count), count - 1)
    threshold = mean if settings.target_share is None else settings.target_share
    chance = chance_above(target, total, mean, variance, threshold)
    chance = np.where(target >= 2, chance, np.nan)
    excess = np.where(chance >= settings.least_probability, share - threshold, np.nan)
    return {"type_share": share, "p_type": chance, "type_exc": excess}


def chance_above(
    target: np.ndarray,
    total: np.ndarray,
    mean: np.ndarray,
    variance: np.ndarray,
    threshold: np.ndarray | float,
) -> np.ndarray:
    """1 − BetaCDF(threshold; α + t, β + T − t), for a prior with this mean and variance."""
    size = ratio(mean * (1 - mean), variance) - 1
    size = np.where((size > 0) & (variance > 1e-12), size, np.nan)
    return special.betainc((1 - mean) * size + total - target, mean * size + target, 1 - threshold)


def from_predictions(sites: Sites, model: Predictions, settings: Settings) -> Fields:
    """Excess over the prediction P, level of service of safety, and the Empirical Bayes measures.

    The level is I to IV, parted at P − 1.5σ, P and P + 1.5σ, with σ = P·√k. The yearly factors
    bring each estimate to the last year: Eₙ = E·Pₙ/ΣP.
    """
    observed, predicted, k = model.observed, model.predicted, model.k
    fields = {"excess_km": (observed - predicted) / sites.km_years}
    if np.isnan(k).all():
        return fields
    predicted = np.where(predicted > 0, predicted, np.nan)
    z = ratio(observed - predicted, predicted * np.sqrt(k))
    to_last_year = model.last_year / sites.length_km
    expected = empirical_bayes.expected(observed, predicted, k)
    mean, sd = expected, np.sqrt(empirical_bayes.variance(observed, predicted, k))
    if (own := model.estimate) is not None:
        mean, sd = own.expected, np.sqrt(own.shape) * own.scale
    fields.update(
        loss=_where_known(1 + np.digitize(z.round(9), (-1.5, 0, 1.5)), z),
        loss_z=z,
        eb_exp_km=mean * to_last_year,
        eb_sd_km=sd * to_last_year,
        eb_exc_km=(mean - predicted) * to_last_year,
    )
    if sites.severities is None or not np.array_equal(observed, sites.crashes, equal_nan=True):
        return fields

    injuries = sites.severities[:-1]
    injured = injuries.sum(axis=0)
    predicted_injury = predicted * np.nan_to_num(sites.groups.pooled(injured, observed))
    expected_injury = empirical_bayes.expected(injured, predicted_injury, k)

    def valued(values: tuple[float, ...], crashes: np.ndarray, injury: np.ndarray) -> np.ndarray:
        mean = np.nan_to_num(sites.groups.pooled(np.array(values[:-1]) @ injuries, injured))
        return (values[-1] * (crashes - injury) + mean * injury) * to_last_year

    fields["eb_epdo_km"] = valued(settings.weights, expected, expected_injury)
    fields["eb_cost_km"] = valued(
        settings.costs, expected - predicted, expected_injury - predicted_injury
    )
    return fields


def _where_known(values: np.ndarray, basis: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(basis), np.nan, values)
