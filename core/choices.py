"""What users choose between. The numbers are public: append to a choice, and never reorder it."""

from __future__ import annotations

from enum import IntEnum

from .i18n import tr
from .units import METRES_PER_FOOT


class Method(IntEnum):
    """Where routes are cut."""

    BY_LENGTH = 0
    POST_TO_POST = 1
    AT_CHANGES = 2
    KEEP_FEATURES = 3


class Statistic(IntEnum):
    MEAN = 0
    DOMINANT = 1
    MINIMUM = 2
    MAXIMUM = 3
    LENGTH = 4
    COUNT = 5
    SUM = 6
    COUNT_PER_KM = 7

    @property
    def needs_values(self) -> bool:
        return self not in (Statistic.LENGTH, Statistic.COUNT, Statistic.COUNT_PER_KM)


class Score(IntEnum):
    """What makes a stretch of road bad."""

    AUTOMATIC = 0
    DENSITY = 1
    RATE = 2
    EPDO = 3
    EXCESS = 4
    EB_EXPECTED = 5
    EB_EXCESS = 6

    @property
    def is_empirical_bayes(self) -> bool:
        return self in (Score.EB_EXPECTED, Score.EB_EXCESS)

    @property
    def label(self) -> str:
        return (
            tr("EB excess if there is a prediction, else density"),
            tr("Crashes per km and year (density)"),
            tr("Crashes per million vehicle-km (rate)"),
            tr("Equivalent damage-only crashes per km and year"),
            tr("Excess over the prediction per km and year"),
            tr("EB expected crashes per km and year"),
            tr("EB excess crashes per km and year"),
        )[self]


class DateOrder(IntEnum):
    AUTO = 0
    DAY_FIRST = 1
    MONTH_FIRST = 2
    YEAR_FIRST = 3


class Locate(IntEnum):
    CHAINAGE_FIRST = 0
    COORDINATES = 1
    CHAINAGE = 2


class HeightUnit(IntEnum):
    METRES = 0
    FEET = 1

    @property
    def metres(self) -> float:
        return METRES_PER_FOOT if self is HeightUnit.FEET else 1.0


class ModelSource(IntEnum):
    FITTED = 0
    MANUAL = 1
    SAVED = 2


class Facility(IntEnum):
    """The Highway Safety Manual's types of rural road."""

    TWO_LANE = 0
    UNDIVIDED = 1
    DIVIDED = 2

    @property
    def label(self) -> str:
        return (
            tr("Rural two-lane"),
            tr("Rural four-lane, undivided"),
            tr("Rural four-lane, divided"),
        )[self]
