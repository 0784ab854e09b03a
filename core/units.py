"""Units of chainage and of travel, and the constants that convert to metric."""

from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING

from .i18n import tr

if TYPE_CHECKING:
    import numpy as np

KM_PER_MILE = 1.609344
METRES_PER_FOOT = 0.3048


class Unit(IntEnum):
    """The choices of every `UNIT` parameter, in their public order.

    Only the cutting and the join offer `FROM_DATA`, which is km until the reading shows otherwise.
    """

    KILOMETRES = 0
    MILES = 1
    METRES = 2
    FROM_DATA = 3

    @property
    def km(self) -> float:
        """Kilometres in one of this unit."""
        return (1.0, KM_PER_MILE, 0.001, 1.0)[self]

    @property
    def post_km(self) -> float:
        """Kilometres from one whole post to the next: a mile with miles, else a kilometre."""
        return KM_PER_MILE if self is Unit.MILES else 1.0

    @property
    def word(self) -> str:
        return (tr("km"), tr("miles"), tr("metres"), tr("km"))[self]

    def or_else(self, found: Unit | None) -> Unit:
        """The unit that the user chose, else the one `found`, else km."""
        return self if self is not Unit.FROM_DATA else found or Unit.KILOMETRES


STATED_UNITS = (Unit.KILOMETRES, Unit.MILES, Unit.METRES)


def million_vehicle_km(aadt: np.ndarray, km_years: np.ndarray) -> np.ndarray:
    return aadt * 365 * km_years / 1e6
