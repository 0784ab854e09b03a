"""The bands of rank that every map shows, so that QGIS and the report look alike."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..i18n import tr

DEFAULT_TOP = 10
_SECOND_BAND_SHARE = 0.05


@dataclass(frozen=True)
class Pen:
    colour: str
    width_mm: float


# Darker and wider is worse, so the order survives colour blindness and a grey printer.
WORST = Pen("#6a0022", 2.0)
BAD = Pen("#e0401f", 1.3)
DOUBTFUL = Pen("#f6ae3c", 0.8)
SOUND = Pen("#8fb0c9", 0.5)
UNRANKED = Pen("#7d828a", 0.35)


@dataclass(frozen=True)
class Band:
    """The ranks from `first` to `last`; only those with this `confirmed`, unless it is None."""

    first: int
    last: int
    label: str
    pen: Pen
    confirmed: int | None = None

    def holds(self, rank: Any, confirmed: Any) -> Any:
        """For one section, or for arrays of them."""
        is_alike = self.confirmed is None or confirmed == self.confirmed
        return (self.first <= rank) & (rank <= self.last) & is_alike


def unranked_label(unranked: int, unrecorded: int) -> str:
    """For the sections with no rank, of which `unrecorded` have no crash records."""
    if unrecorded == 0:
        return tr("Not ranked")
    return tr("No crash records") if unrecorded >= unranked else tr("Not ranked, or no records")


def confirmed_bands(ranked: int, hazardous: int, top: int) -> list[Band]:
    """As `rank_bands`, where only a confirmed excess is drawn as bad. Some may hold no section."""
    worst = min(top, hazardous)
    return [
        Band(1, worst, tr("Worst {0:,}, confirmed").format(top), WORST, 1),
        Band(worst + 1, ranked, tr("Other confirmed excess"), BAD, 1),
        Band(1, worst, tr("Worst {0:,}, may be chance").format(top), DOUBTFUL, 0),
        Band(worst + 1, ranked, tr("No confirmed excess"), SOUND, 0),
    ]


def rank_bands(ranked: int, hazardous: int | None, top: int) -> list[Band]:
    """The bands that hold any section, worst first.

    `hazardous` is how many of the first ranks have an excess of crashes, or None for a measure
    that does not say. A section with no excess is never drawn as one of the worst.
    """
    worrying = ranked if hazardous is None else hazardous
    worst = min(top, worrying)
    bad = min(max(2 * top, round(_SECOND_BAND_SHARE * ranked)), worrying)
    span = tr("Rank {first:,} to {last:,}")
    bands = [
        Band(1, worst, tr("The worst {last:,}") if worst > 1 else tr("The worst"), WORST),
        Band(worst + 1, bad, span if bad > worst + 1 else tr("Rank {first:,}"), BAD),
        Band(bad + 1, worrying, tr("Other sections"), SOUND)
        if hazardous is None
        else Band(bad + 1, worrying, tr("Others with more crashes than predicted"), DOUBTFUL),
        Band(worrying + 1, ranked, tr("No more crashes than predicted"), SOUND),
    ]
    return [
        replace(band, label=band.label.format(first=band.first, last=band.last))
        for band in bands
        if band.first <= band.last
    ]
