"""From the fields that a user chose to a model's variables and candidate terms."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..settings import Fitting
from ..tables.table import Table
from .inputs import Sources, describe, entries, levels_of, not_understood, number_in, read_variable
from .model import AADT, LENGTH, YEARS, Factor, Form, Kind
from .predict import factor_values
from .wording import term_name

VEHICLE_KM = "vehicle_km"
MOST_LEVELS = 60

Product = tuple[Factor, ...]


@dataclass(frozen=True)
class Part:
    """One variable in one form. `with_base` keeps the base level's or lowest band's column."""

    variable: str
    form: Form = Form.VALUE
    limits: tuple[float, ...] = ()
    with_base: bool = field(default=False, compare=False)

    def factors(self, levels: Mapping[str, Sequence[str]]) -> list[Factor]:
        if self.form is Form.LEVEL:
            every = [Factor(self.variable, self.form, level=text) for text in levels[self.variable]]
        elif self.form is Form.BAND:
            ends = zip((None, *self.limits), (*self.limits, None))
            every = [Factor(self.variable, self.form, low=low, high=high) for low, high in ends]
        else:
            return [Factor(self.variable, self.form)]
        return every if self.with_base else every[1:]


@dataclass(frozen=True)
class Candidate:
    """Columns that enter and leave a model together: a number, a category or an interaction.

    `is_exposure` marks traffic and length, which are ours to add and which selection keeps.
    """

    parts: tuple[Part, ...]
    is_exposure: bool = False

    @property
    def name(self) -> str:
        names = (f"ln({p.variable})" if p.form is Form.LOG else p.variable for p in self.parts)
        return "*".join(names)

    @property
    def is_number(self) -> bool:
        return len(self.parts) == 1 and self.parts[0].form in (Form.VALUE, Form.LOG)

    def contains(self, other: Candidate) -> bool:
        return set(other.parts) < set(self.parts)

    def products(self, levels: Mapping[str, Sequence[str]]) -> list[Product]:
        return list(itertools.product(*(part.factors(levels) for part in self.parts)))


@dataclass(frozen=True, eq=False)
class Column:
    candidate: Candidate
    factors: Product
    values: np.ndarray

    @property
    def name(self) -> str:
        return term_name(self.factors)


def matrix(columns: Sequence[Column], count: int) -> np.ndarray:
    return np.column_stack([np.empty((count, 0)), *(column.values for column in columns)])


class Terms:
    """`inputs` starts as the exposure, and gains a column for each variable that is named."""

    def __init__(
        self, table: Table, sources: Sources, exposure: pd.DataFrame, monitor: Monitor
    ) -> None:
        self.table, self.monitor = table, monitor
        self.inputs = exposure.copy()
        self._fields = {
            AADT: sources.aadt,
            LENGTH: sources.length or table.find(LENGTH),
            YEARS: None if sources.years else table.find(YEARS),
        }
        self._crash_field = sources.crashes
        self.variables = {name: describe(name, self._fields[name]) for name in exposure}
        self.variables[VEHICLE_KM] = describe(VEHICLE_KM, None, Kind.VEHICLE_KM)

    def candidates(self, options: Fitting) -> list[Candidate]:
        mains = [
            *(self._number(name, Form.VALUE) for name in options.terms),
            *(self._number(name, Form.LOG) for name in options.log_terms),
            *(Part(self.variable(n, Kind.CATEGORY), Form.LEVEL) for n in options.category_terms),
            *(self._banded(entry) for entry in entries(options.bands)),
        ]
        products = [self._interaction(entry, mains) for entry in entries(options.interactions)]
        found = [*(Candidate((part,)) for part in mains), *products]
        return list(dict.fromkeys(found))

    def variable(self, field_name: str, kind: Kind) -> str:
        """Reads a field, and gives its variable's name: its own, unless that is taken."""
        field_name = self.table.require(field_name)
        if field_name == self._crash_field:
            text = tr("'{name}' holds the crashes, so it cannot also explain them. Leave it out.")
            raise BlackspotError(text.format(name=field_name))
        name = field_name
        while name in self.variables or (name in self._fields and kind is not Kind.NUMBER):
            known = self.variables.get(name)
            if known and known.kind is kind and self._fields.get(name) == field_name:
                return name
            name += "_"
        self._fields[name] = field_name
        self.variables[name] = describe(name, field_name, kind)
        self.inputs[name] = read_variable(
            self.table, field_name, self.variables[name], self.monitor
        )
        return name

    def gaps(self, candidates: Sequence[Candidate]) -> dict[str, np.ndarray]:
        """For each variable or logarithm, the sections where it has no value."""
        found = {}
        for part in (part for candidate in candidates for part in candidate.parts):
            if part.form is Form.LEVEL:
                found[part.variable] = self.inputs[part.variable].isna().to_numpy()
            else:
                factor = part.factors({})[0]
                values = factor_values(factor, self.variables[part.variable], self.inputs)
                found[Candidate((part,)).name] = np.isnan(values)
        return found

    def categories(self, candidates: Sequence[Candidate]) -> list[str]:
        parts = (part for candidate in candidates for part in candidate.parts)
        return list(dict.fromkeys(part.variable for part in parts if part.form is Form.LEVEL))

    def levels(
        self, candidates: Sequence[Candidate], rows: np.ndarray
    ) -> dict[str, tuple[str, ...]]:
        """Each category's levels in these rows. The commonest is the base, and comes first."""
        found = {n: levels_of(self.inputs[n].iloc[rows]) for n in self.categories(candidates)}
        for name, levels in found.items():
            if len(levels) > MOST_LEVELS:
                raise BlackspotError(
                    tr(
                        "'{table}', field '{name}' has {count:,} different values, and a category "
                        "can have {most}. Use it as a number or in bands, or merge its values."
                    ).format(table=self.table.name, name=name, count=len(levels), most=MOST_LEVELS)
                )
        return found

    def columns(self, candidates: Sequence[Candidate], rows: np.ndarray) -> list[Column]:
        inputs, levels = self.inputs.iloc[rows], self.levels(candidates, rows)

        def column(candidate: Candidate, factors: Product) -> Column:
            values = [
                factor_values(f, self.variables[f.variable], inputs, levels.get(f.variable, ()))
                for f in factors
            ]
            return Column(candidate, factors, np.prod(values, axis=0, dtype=float))

        columns = []
        for candidate in candidates:
            self.monitor.check()
            # A category with one level keeps that column, so that it is named as a constant.
            own = {name: each * 2 if len(each) == 1 else each for name, each in levels.items()}
            columns += [column(candidate, factors) for factors in candidate.products(own)]
        return columns

    def _number(self, field_name: str, form: Form) -> Part:
        field_name = self.table.require(field_name)
        for name in (AADT, LENGTH):
            if form is Form.LOG and name in self.inputs and self._fields[name] == field_name:
                return Part(name, form)
        try:
            return Part(self.variable(field_name, Kind.NUMBER), form)
        except BlackspotError as error:
            if field_name == self._crash_field:
                raise
            advice = tr("A field of names or codes belongs in [[category_terms]].")
            raise BlackspotError(f"{error} {advice}") from error

    def _banded(self, entry: str) -> Part:
        field_name, _, text = entry.rpartition(":")
        numbers = [number_in(word) for word in re.split(r"[,\s]+", text.strip())]
        limits = tuple(number for number in numbers if number is not None)
        # In "3,5" or "3,200" the comma may be part of one number.
        is_doubtful = re.search(r"\d,\d", text) and re.search(r"[\d,]\s+\d", text)
        if not field_name or is_doubtful or list(numbers) != sorted(set(limits)):
            raise not_understood("[[bands]]", entry, "radius_m: 800, 3200; width_m: 6.5")
        is_radius = "radius" in field_name.casefold()
        if is_radius:
            text = tr("A '{name}' of 0 or NULL is taken as a straight, and so in the top band.")
            self.monitor.info(text.format(name=field_name.strip()))
        kind = Kind.RADIUS if is_radius else Kind.NUMBER
        return Part(self.variable(field_name.strip(), kind), Form.BAND, limits)

    def _interaction(self, entry: str, mains: Sequence[Part]) -> Candidate:
        """Each field takes the form that it has as a term of its own, and else is a number."""
        names = [name.strip() for name in entry.split("*")]
        if len(names) < 2 or not all(names):
            raise not_understood(
                "[[interactions]]", entry, "terrain * curv_degkm; lane_m * shoulder_m"
            )
        by_field = {self._fields[part.variable]: part for part in mains}
        parts = [
            by_field.get(self.table.require(name)) or self._number(name, Form.VALUE)
            for name in names
        ]
        # Where a number has no term of its own, the base level needs a slope too.
        needs_base = any(part not in mains for part in parts)
        return Candidate(tuple(Part(p.variable, p.form, p.limits, needs_base) for p in parts))
