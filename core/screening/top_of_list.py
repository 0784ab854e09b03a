"""Doubts about the worst-ranked sections, since those are where the money goes."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..checks.kinds import kinds
from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections

# Our own rules of thumb. Cutting leaves no section under a tenth of the usual unless it must, so
# a longer remainder is a stub only at the very top.
_STUB_SHARE, _STUB_SHARE_IF_FIRST, _LONGEST_STUB_KM = 0.099, 0.25, 0.25
_FEW_CRASHES = 3
_TOO_SHORT_TO_PLACE_KM = 0.05


def check_stubs(
    sections: Sections,
    worst: np.ndarray,
    observed: np.ndarray,
    length_km: np.ndarray,
    monitor: Monitor,
) -> None:
    """Sections are ranked per km, so on a very short one a crash or two outweigh a black spot."""
    if len(worst) == 0:
        return
    km, share = length_km[worst], np.where(worst == worst[0], _STUB_SHARE_IF_FIRST, _STUB_SHARE)
    is_short = km < np.minimum(share * np.nanmedian(length_km), _LONGEST_STUB_KM)
    stubs = worst[is_short & ((observed[worst] <= _FEW_CRASHES) | (km < _TOO_SHORT_TO_PLACE_KM))]
    if len(stubs):
        text = tr(
            "Very short sections are among the worst: {sections}. The rank is per km, so a crash "
            "or two, or a small slip in placing them, put a section there. Join each to its "
            "neighbour, or look at the stretch around it, before spending on it."
        )
        entry = tr("{label} ({metres:,.0f} m, crashes: {crashes:,g})")
        entries = (
            entry.format(
                label=sections.labels[row], metres=1000 * length_km[row], crashes=observed[row]
            )
            for row in stubs
        )
        monitor.warn(text.format(sections=listing(entries, 5)), "short_at_top", sections=stubs)


def name_doubtful(
    sections: Sections, worst: np.ndarray, doubts: Mapping[str, np.ndarray], monitor: Monitor
) -> None:
    """`worst` are positions in order of rank, and `doubts` the sections that each code touches."""
    is_doubtful, reasons = np.zeros(len(worst), dtype=bool), []
    for code, touched in doubts.items():
        places = np.flatnonzero(touched[worst])
        if len(places):
            is_doubtful[places] = True
            entry = tr("{label} (rank {rank})")
            names = (entry.format(label=sections.labels[worst[at]], rank=at + 1) for at in places)
            reasons.append(f"{kinds()[code].title}: {listing(names, 10)}.")
    if reasons:
        text = tr(
            "The rank of {count:,} of the {worst:,} worst sections may come from a fault in the "
            "data. {reasons} Settle that before spending on them. The field 'caution' marks each."
        )
        count = int(is_doubtful.sum())
        message = text.format(count=count, worst=len(worst), reasons=" ".join(reasons))
        monitor.warn(message, "doubts_at_top", count)
