"""A crash model, fitted or published. docs/model-file.md describes each part."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

# Variables that mean the same in every model, whatever a user's fields are called.
AADT = "aadt"
LENGTH = "length_km"
YEARS = "years"
CLASS = "class"
MINOR_AADT = "aadt_minor"
AADT_NAMES = (AADT, "adt", "aadf", "tyc_aadt", "tmja", "tmda", "vmd", "dtv")

# The field of the fatal and serious crashes together.
SEVERE = "n_severe"

# The `crash_type` of a model that says how bad a crash is, and not how many there are.
ONE_CRASH = "casualties of one crash"
INJURY_CRASHES = "injury crashes"
# The unit of `aadt` in a model of one side of a divided road.
ONE_CARRIAGEWAY = "vehicles a day on one carriageway"


class Family(Enum):
    """In the order of the `FAMILY` parameter."""

    NEGATIVE_BINOMIAL = "negative_binomial"
    POISSON = "poisson"
    LINEAR = "linear"


class Link(Enum):
    """What the sum of the terms is: the response's logarithm, itself, or one over it."""

    LOG = "log"
    IDENTITY = "identity"
    RECIPROCAL = "reciprocal"


class Response(Enum):
    """The unit of an equation's result. `OTHER` is anything that is not a crash count."""

    CRASHES = "crashes"
    PER_YEAR = "crashes_per_year"
    PER_KM = "crashes_per_km"
    PER_KM_YEAR = "crashes_per_km_year"
    RATE = "crashes_per_million_vehicle_km"
    OTHER = "other"

    @property
    def is_per_km(self) -> bool:
        return self in (Response.PER_KM, Response.PER_KM_YEAR, Response.RATE)

    @property
    def is_per_year(self) -> bool:
        return self in (Response.PER_YEAR, Response.PER_KM_YEAR, Response.RATE)


class Kind(Enum):
    """A `RADIUS` of 0 or NULL is a straight. `VEHICLE_KM` is worked out: millions a year."""

    NUMBER = "number"
    CATEGORY = "category"
    RADIUS = "radius"
    VEHICLE_KM = "vehicle_km"


class Form(Enum):
    VALUE = "value"
    LOG = "log"
    BAND = "band"
    LEVEL = "level"


@dataclass(frozen=True)
class Variable:
    """`fields` are the names to look for in a table, before the variable's own."""

    name: str
    kind: Kind = Kind.NUMBER
    label: str = ""
    unit: str = ""
    fields: tuple[str, ...] = ()


@dataclass(frozen=True)
class Factor:
    """x to a `power`, ln(`scale`·x), or 1 where `low` ≤ x < `high` or x is `level` and else 0."""

    variable: str
    form: Form = Form.VALUE
    power: int = 1
    scale: float = 1.0
    low: float | None = None
    high: float | None = None
    level: str | None = None


@dataclass(frozen=True)
class Term:
    """`estimate` times the product of the factors. The intercept has none."""

    name: str
    estimate: float
    factors: tuple[Factor, ...] = ()
    std_err: float | None = None
    p_value: float | None = None
    vif: float | None = None


@dataclass(frozen=True)
class Equation:
    """`k` is None where it is not known. With `k_per_length` a section's is k / length_km."""

    terms: tuple[Term, ...]
    family: Family
    group: str | None = None
    k: float | None = None
    k_per_length: bool = False
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    levels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    statistics: Mapping[str, float] = field(default_factory=dict)

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(f.variable for term in self.terms for f in term.factors))


@dataclass(frozen=True)
class Cure:
    """Cumulative residuals along `variable`, or along the prediction if that is None.

    `outside` is the share of sections at which `total` is beyond ±`limit`.
    """

    variable: str | None
    x: tuple[float, ...]
    total: tuple[float, ...]
    limit: tuple[float, ...]
    outside: float


@dataclass(frozen=True)
class Check:
    """How the predictions compared with a table's crashes, thinned to fit in a file."""

    table: str
    is_transfer: bool
    statistics: Mapping[str, float]
    observed: tuple[float, ...]
    predicted: tuple[float, ...]
    cures: tuple[Cure, ...]


@dataclass(frozen=True)
class Model:
    """One equation, or one for each level of the variable `group`.

    `period_years` is the time in which the model's own crashes were counted, if that is known,
    and `section_km` the length that all its sections had, if they had one.
    """

    name: str
    response: Response
    link: Link
    variables: tuple[Variable, ...]
    equations: tuple[Equation, ...]
    group: str | None = None
    period_years: float | None = None
    section_km: float | None = None
    calibration: float = 1.0
    crash_field: str = ""
    crash_type: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    check: Check | None = None

    def variable(self, name: str) -> Variable:
        return next((v for v in self.variables if v.name == name), Variable(name))

    def range(self, name: str) -> tuple[float, float] | None:
        """The lowest and highest value that any equation was fitted on, if that is known."""
        ends = [end for equation in self.equations for end in equation.ranges.get(name, ())]
        return (min(ends), max(ends)) if ends else None

    def levels(self, name: str) -> list[str]:
        """The values of a category, or of the group, that some equation knows."""
        levels = [level for equation in self.equations for level in equation.levels.get(name, ())]
        groups = [equation.group or "" for equation in self.equations if name == self.group]
        return list(dict.fromkeys(groups + levels))

    @property
    def is_of_one_crash(self) -> bool:
        return self.response is Response.OTHER and self.crash_type == ONE_CRASH

    @property
    def is_benchmark(self) -> bool:
        """Whether its equations were fitted together, with priors, as like with like does."""
        return bool(self.equations) and all("own_sections" in e.statistics for e in self.equations)

    @property
    def knows_period(self) -> bool:
        return self.response.is_per_year or self.period_years is not None

    @property
    def inputs(self) -> list[str]:
        """The variables without which the equations cannot be worked out."""
        names = [self.group] if self.group else []
        for name in (name for equation in self.equations for name in equation.variables):
            names += [AADT, LENGTH] if self.variable(name).kind is Kind.VEHICLE_KM else [name]
        if any(equation.k_per_length for equation in self.equations):
            names.append(LENGTH)
        return list(dict.fromkeys(names))

    @property
    def exposure(self) -> list[str]:
        """The variables, besides the years, that turn the response into a section's crashes."""
        if self.response is Response.RATE:
            return [AADT, LENGTH]
        return [LENGTH] if self.response.is_per_km else []
