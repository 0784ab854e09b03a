"""What the rankings share: how many sections count as the worst, and the results."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.i18n import tr
from ...core.settings import Ranking
from .. import parameters as p

if TYPE_CHECKING:
    from ...core.layer import Layer


def top_parameter() -> p.Parameter:
    return p.setting(Ranking, "TOP", tr("How many sections count as the worst"), decimals=0).help(
        "These are labelled on the map, and 'p_top' is the chance of being one of them."
    )


def ranking_numbers(ranked: Layer) -> dict[str, Any]:
    frame = ranked.frame
    return {"N_HAZARDOUS": frame["hazardous"].sum(), "N_RANKED": frame["rank"].count()}
