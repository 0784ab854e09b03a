"""The weights and costs of the four severities."""

from __future__ import annotations

from ...core.i18n import tr
from .. import parameters as p

_SEVERITIES = ("FATAL", "SERIOUS", "SLIGHT", "DAMAGE")


def weight_parameters() -> list[p.Parameter]:
    labels = [
        tr("Weight of a fatal crash"),
        tr("Weight of a serious crash"),
        tr("Weight of a slight crash"),
        tr("Weight of a damage-only crash"),
    ]
    help = tr("For EPDO. If empty, from any costs given, else the manual's 542, 11, 11 and 1.")
    return [
        p.number(f"WEIGHT_{key}", label, minimum=0).help(help)
        for key, label in zip(_SEVERITIES, labels)
    ]


def cost_parameters() -> list[p.Parameter]:
    labels = [
        tr("Cost of a fatal crash"),
        tr("Cost of a serious crash"),
        tr("Cost of a slight crash"),
        tr("Cost of a damage-only crash"),
    ]
    help = tr("Give all four in one currency. If empty, the manual's, in US dollars of 2001.")
    return [
        p.number(f"COST_{key}", label, minimum=0.01, decimals=2).help(help)
        for key, label in zip(_SEVERITIES, labels)
    ]
