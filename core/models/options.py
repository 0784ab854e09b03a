"""The choices in a fit, in the order of their parameters."""

from __future__ import annotations

from enum import IntEnum


class Dispersion(IntEnum):
    CONSTANT = 0
    PER_LENGTH = 1
    FIXED = 2


class Selection(IntEnum):
    NONE = 0
    FORWARD = 1
    BACKWARD = 2
    STEPWISE = 3


class Exposure(IntEnum):
    """How length and traffic enter a count model."""

    LENGTH = 0
    FREE_LENGTH = 1
    FREE_VEHICLE_KM = 2
    VEHICLE_KM = 3


class Rate(IntEnum):
    """What a linear regression explains."""

    AUTOMATIC = 0
    PER_VEHICLE_KM = 1
    PER_KM = 2
    AS_IT_IS = 3
