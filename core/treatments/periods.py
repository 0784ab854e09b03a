"""Sorting sections into treated and untreated, each with its periods before and after."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import distinct_texts, folded, is_blank
from ..tables.table import Table
from .before_after import Cohort

_YES = {"1", "true", "t", "yes", "y", "x", "treated", "treatment", "sim", "si", "oui"}
_NO = {
    "0",
    "false",
    "f",
    "no",
    "n",
    "untreated",
    "comparison",
    "control",
    "reference",
    "nao",
    "non",
}
# With more of the table treated, its total before the works would itself be raised by the luck
# for which they were chosen.
_MOST_TREATED_TO_CALIBRATE = 0.2


@dataclass(frozen=True, eq=False)
class Periods:
    """One pair of periods. `sites` has the columns of a `Cohort`, for every row of the table."""

    sites: pd.DataFrame
    is_treated: np.ndarray


def read_treated(table: Table, name: str) -> np.ndarray:
    codes, texts = distinct_texts(table.frame[name])
    words = ["0" if is_blank(text) else folded(text) for text in texts]
    table.refuse(
        name,
        ~np.isin(words, [*_YES, *_NO])[codes],
        tr("does not say whether the section was treated"),
        tr("Write 1 or yes for treated, and 0, no or nothing for untreated."),
    )
    return np.isin(words, list(_YES))[codes]


def periods_by_year(
    works: np.ndarray, counts: Mapping[int, np.ndarray], durations: Mapping[int, np.ndarray]
) -> list[Periods]:
    """A pair of periods for each year of works, which belongs to neither.

    `durations` is the part of each calendar year in which each section's crashes were counted.
    """
    counts = {year: np.where(durations[year] > 0, counts[year], 0) for year in counts}
    periods = []
    for year in np.unique(works[~np.isnan(works)]):
        sites = {}
        for count, length, years in (
            ("before", "years_bef", [other for other in counts if other < year]),
            ("after", "years_aft", [other for other in counts if other > year]),
        ):
            sites[count] = sum((counts[other] for other in years), np.zeros(len(works)))
            sites[length] = sum((durations[other] for other in years), np.zeros(len(works)))
        periods.append(Periods(pd.DataFrame(sites), works == year))
    return periods


def with_yearly_prediction(
    periods: Periods, yearly: np.ndarray, is_untreated: np.ndarray, monitor: Monitor
) -> Periods:
    """Predictions for both periods from one for an average year.

    Where most sections are untreated, the level is set by all sections' crashes before the works,
    since an average year can differ from those years.
    """
    sites = periods.sites
    counted = (periods.is_treated | is_untreated) & ~np.isnan(yearly) & sites.notna().all(axis=1)
    observed, predicted = (
        sites["before"][counted].sum(),
        (yearly * sites["years_bef"])[counted].sum(),
    )
    has_counts = sites["before"].notna().to_numpy()
    is_few = (~is_untreated & has_counts).sum() / max(
        has_counts.sum(), 1
    ) <= _MOST_TREATED_TO_CALIBRATE
    if is_few and observed >= 100 and predicted > 0:
        yearly = yearly * observed / predicted
        monitor.info(
            tr(
                "The predictions were multiplied by {factor:.3f}, to match the crashes on all "
                "sections before the works."
            ).format(factor=observed / predicted)
        )
    sites = sites.assign(pred_bef=yearly * sites["years_bef"], pred_aft=yearly * sites["years_aft"])
    return Periods(sites, periods.is_treated)


def make_cohorts(
    periods: Sequence[Periods], is_untreated: np.ndarray, labels: np.ndarray, monitor: Monitor
) -> list[Cohort]:
    """Leaves out, with a warning, the sections that lack a count, a period or a prediction."""
    cohorts, is_used, is_wanted = [], np.zeros(len(labels), dtype=bool), is_untreated.copy()
    for period in periods:
        sites = period.sites
        divisors = sites[[name for name in sites if name.startswith(("years", "pred"))]]
        is_whole = (sites.notna().all(axis=1) & (divisors > 0).all(axis=1)).to_numpy()
        is_wanted |= period.is_treated
        if (is_whole & period.is_treated).any():
            treated, untreated = is_whole & period.is_treated, is_whole & is_untreated
            cohorts.append(Cohort(sites[treated], sites[untreated]))
            is_used |= treated | untreated
    if not cohorts:
        raise BlackspotError(
            tr(
                "No treated section has crash counts, a prediction and some time both before and "
                "after its works. Check the fields that say which were treated, and when."
            )
        )
    for lost, text in (
        (is_wanted & ~is_used & ~is_untreated, tr("Treated sections left out")),
        (is_untreated & ~is_used, tr("Untreated sections left out")),
    ):
        if lost.any():
            monitor.warn(
                tr(
                    "{which}, for want of a count, a prediction or any time before or after the "
                    "works: {count:,} ({names})."
                ).format(which=text, count=int(lost.sum()), names=listing(labels[lost])),
                "values_missing",
                sections=lost,
            )
    return cohorts
