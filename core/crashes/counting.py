"""What a join gives: counts for the sections, fields for the crashes, and an account of it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections, section_ids
from ..tables.severity import Severity
from .period import Period
from .placing import Placing, Reason, reason_texts
from .records import Crashes

_PILE = 10
_FEW_REJECTED = 0.05


def section_counts(
    sections: int, crashes: Crashes, placing: Placing, period: Period
) -> pd.DataFrame:
    """`crashes`, `n_fatal` to `n_unknown`, `years`, and `cr_2019` and so on."""
    matched = placing.section >= 0

    def count(which: np.ndarray) -> np.ndarray:
        return np.bincount(placing.section[matched & which], minlength=sections)

    return pd.DataFrame(
        {
            "crashes": count(matched),
            **{f"n_{level.name.lower()}": count(crashes.severity == level) for level in Severity},
            "years": float(period.years),
            **{f"cr_{year}": count(period.year == year) for year in period.calendar_years},
        }
    )


def located_fields(sections: Sections, crashes: Crashes, placing: Placing) -> pd.DataFrame:
    """The fields of the matched crashes, in their order."""
    crash = np.flatnonzero(placing.section >= 0)
    section = placing.section[crash]
    ids = section_ids(sections.table, sections.table.find("seg_id"))
    days = crashes.days[crash]
    # pandas before 2.0 holds no date outside these years.
    storable = (days >= np.datetime64("1678-01-01")) & (days < np.datetime64("2262-01-01"))
    days = np.where(storable, days, np.datetime64("NaT", "D"))

    def words(options: list[str | None], choice: np.ndarray) -> pd.Series:
        return pd.Series(np.array(options, dtype=object)[choice.astype(np.int64)], dtype=object)

    return pd.DataFrame(
        {
            "seg_id": ids.iloc[section].reset_index(drop=True),
            "route": words([route or None for route in sections.route], section),
            "at_km": placing.at_km[crash],
            "offset_m": placing.offset_m[crash],
            "side": words([None, "left", "right"], placing.side[crash]),
            "severity": words([level.name.lower() for level in Severity], crashes.severity[crash]),
            "crash_year": pd.Series(crashes.years[crash]).astype("Int64"),
            "crash_date": days.astype("datetime64[ns]"),
            "located_by": words(["coordinates", "chainage"], placing.by_chainage[crash]),
        }
    )


def rejection_reasons(placing: Placing, max_distance_m: float) -> pd.Series:
    """The reason of each rejected crash, in their order."""
    texts = np.array([text for text, _ in reason_texts(max_distance_m)], dtype=object)
    return pd.Series(texts[placing.reason[placing.section < 0]], dtype=object)


def main_cause(placing: Placing, max_distance_m: float) -> str:
    """One sentence on why most crashes were rejected; empty if most were not."""
    counts = np.bincount(placing.reason, minlength=len(Reason))
    if counts[Reason.NONE]:
        counts[Reason.OUTSIDE_PERIOD] = 0
    if 2 * counts[Reason.NONE] >= counts.sum():
        return ""
    # Where swapping matches more crashes than stand as they are, the far ones are swapped too.
    swapped = counts[Reason.SWAPPED] > counts[Reason.NONE]
    reason, advice = reason_texts(max_distance_m)[
        Reason.SWAPPED if swapped else 1 + counts[1:].argmax()
    ]
    return tr(
        "Most crashes ({count:,} of {all:,}) were rejected, chiefly as '{reason}'; {advice}."
    ).format(
        count=(placing.section < 0).sum(), all=len(placing.section), reason=reason, advice=advice
    )


def report_outcome(
    crashes: Crashes, placing: Placing, max_distance_m: float, monitor: Monitor
) -> None:
    matched = int((placing.section >= 0).sum())
    monitor.info(
        tr("Crashes read: {read:,}. Matched: {matched:,}. Rejected: {rejected:,}.").format(
            read=len(crashes), matched=matched, rejected=len(crashes) - matched
        )
    )
    for reason, (text, _) in enumerate(reason_texts(max_distance_m)):
        which = placing.reason == reason
        if reason != Reason.NONE and which.any():
            message = tr("Rejected, {count:,}: {reason}. Rows: {rows}.").format(
                count=which.sum(), reason=text, rows=crashes.rows_listed(which)
            )
            if reason == Reason.OUTSIDE_PERIOD:
                monitor.info(message)
            else:
                monitor.warn(message, "rejected", rows=crashes.row_ids(which))
    _weigh_rejections(placing, max_distance_m, monitor)


def _weigh_rejections(placing: Placing, max_distance_m: float, monitor: Monitor) -> None:
    """Crashes that are far off or on other routes may be on roads that were not asked about, so
    only those whose own location fails can make the ranking unreliable."""
    counts = np.bincount(placing.reason, minlength=len(Reason))
    counts[Reason.OUTSIDE_PERIOD] = 0
    matched, rejected = counts[Reason.NONE], counts[1:].sum()
    unplaced = rejected - counts[[Reason.TOO_FAR, Reason.UNKNOWN_ROUTE]].sum()
    cause = main_cause(placing, max_distance_m)
    if not cause and rejected > _FEW_REJECTED * (matched + rejected):
        reason, advice = reason_texts(max_distance_m)[1 + counts[1:].argmax()]
        cause = tr(
            "{share:.0%} of the crashes are on no section, so the road where they happened looks "
            "safer than it is. The chief reason is '{reason}'; {advice}."
        ).format(share=rejected / (matched + rejected), reason=reason, advice=advice)
    if cause:
        is_unreliable = unplaced > matched or matched == 0
        monitor.warn(cause, "most_unplaced" if is_unreliable else "many_rejected", rejected)


def report_piles(
    sections: Sections, placing: Placing, xy: np.ndarray | None, monitor: Monitor
) -> None:
    """Warns of the place that holds the most crashes, if it holds many."""
    # An irrational weight gives each pair of numbers a number of its own.
    by_chainage = np.where(placing.by_chainage, placing.at_km + np.pi * placing.section, np.nan)
    by_position = np.full(len(by_chainage), np.nan) if xy is None else xy @ np.array([1, np.pi])
    by_position[placing.by_chainage] = np.nan
    # Chainage that is rounded to the post piles up everywhere, so a pile must also stand out.
    for key, times_usual in ((by_position, 0), (by_chainage, 5)):
        crash = np.flatnonzero(np.isfinite(key) & (placing.section >= 0))
        place = pd.factorize(key[crash])[0]
        piles = np.bincount(place, minlength=1)
        usual = np.median(np.sort(piles)[: max(len(piles) - 1, 1)]) if len(piles) > 1 else 0
        many = piles >= max(_PILE, times_usual * usual)
        if many.any():
            worst = crash[np.argmax(place == piles.argmax())]
            monitor.warn(
                tr(
                    "{count:,} crashes are on one and the same point, in {section}. Such a point "
                    "is often a police station or a default location: check it before trusting "
                    "that section's rank. Points with {least} or more: {piles:,}."
                ).format(
                    count=piles.max(),
                    section=sections.labels[placing.section[worst]],
                    least=_PILE,
                    piles=(piles >= _PILE).sum(),
                ),
                "crash_pile",
                piles[many].sum(),
                sections=np.unique(placing.section[crash[many[place]]]),
            )
