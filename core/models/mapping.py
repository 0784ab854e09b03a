"""Finding each of a model's variables in another table."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections
from ..tables.table import Table
from .inputs import (
    Sources,
    entries,
    field_of,
    not_understood,
    number_in,
    read_exposure,
    read_variable,
)
from .model import AADT, LENGTH, YEARS, Family, Kind, Model, Variable
from .wording import variable_text

_EXPOSURE = (AADT, LENGTH, YEARS)


@dataclass(frozen=True, eq=False)
class Mapped:
    """`model` names this table's fields. `origins` says in words where each input came from."""

    model: Model
    inputs: pd.DataFrame
    sources: Sources
    origins: dict[str, str]


def map_fields(
    model: Model, sections: Sections, sources: Sources, field_map: str, monitor: Monitor
) -> Mapped:
    """`field_map` has entries `variable = field`, or `variable = value` for all sections."""
    table = sections.table
    fields, values = _given(model, table, field_map)
    sources = replace(
        sources, aadt=fields.get(AADT, sources.aadt), length=fields.get(LENGTH, sources.length)
    )
    inputs = read_exposure(sections, sources, monitor)
    for name, field in ((AADT, sources.aadt), (LENGTH, sources.length)):
        if field and name in inputs:
            fields[name] = field
    for name in model.inputs:
        if name not in _EXPOSURE and name not in values:
            variable = model.variable(name)
            if field := fields.get(name) or _find(table, variable):
                fields[name], inputs[name] = field, read_variable(table, field, variable, monitor)
    if model.section_km and LENGTH not in inputs and LENGTH not in values:
        text = tr("The sections have no length. Each is taken as {km:g} km, like the model's own.")
        monitor.warn(text.format(km=model.section_km), "input_assumed")
        values[LENGTH] = model.section_km
    for name, value in values.items():
        inputs[name] = value
        fields.pop(name, None)
    _require(model, table, inputs, monitor)
    origins = {name: tr("the field '{name}'").format(name=field) for name, field in fields.items()}
    origins.update({name: tr("{0} everywhere").format(value) for name, value in values.items()})
    if LENGTH in inputs:
        origins.setdefault(LENGTH, tr("the length of the lines"))
    variables = tuple(
        replace(v, fields=(fields[v.name],)) if v.name in fields else v for v in model.variables
    )
    origins = {v.name: origins[v.name] for v in variables if v.name in origins}
    for name, origin in origins.items():
        monitor.info(f"{name}, {variable_text(model, name)}: {origin}.")
    _note_straights(model, inputs, monitor)
    return Mapped(replace(model, variables=variables), inputs, sources, origins)


def variable_named(model: Model, name: str, parameter: str) -> Variable:
    """The variable that a user means by its own name or by its field's."""
    used = [model.variable(each) for each in dict.fromkeys([*model.inputs, *model.exposure])]
    if model.is_of_one_crash:
        # Scripts name the length, which this model once took.
        used.append(Variable(LENGTH))
    wanted = name.strip().casefold()
    found = [v for v in used if v.name.casefold() == wanted]
    found += [v for v in used if wanted in map(str.casefold, v.fields)]
    if not found:
        raise BlackspotError(
            tr("{parameter}: the model does not use '{name}'. It uses: {names}.").format(
                parameter=parameter,
                name=name.strip(),
                names=listing((v.name for v in used), 30) or tr("nothing"),
            )
        )
    return found[0]


def twins(model: Model, variable: Variable) -> list[str]:
    """The variable, and any other of its kind that reads the same field."""
    same = (variable.kind is Kind.CATEGORY, field_of(variable))
    return [v.name for v in model.variables if (v.kind is Kind.CATEGORY, field_of(v)) == same] or [
        variable.name
    ]


def _given(model: Model, table: Table, text: str) -> tuple[dict[str, str], dict[str, float | str]]:
    fields: dict[str, str] = {}
    values: dict[str, float | str] = {}
    for entry in entries(text):
        name, _, source = (part.strip() for part in entry.partition("="))
        if not name or not source:
            raise not_understood("[[field_map]]", entry, "width_m = WIDTH; heavy_pct = 20")
        variable = variable_named(model, name, "[[field_map]]")
        is_category, names = variable.kind is Kind.CATEGORY, twins(model, variable)
        if is_category and len(source) > 2 and source[0] == source[-1] == "'":
            values.update(dict.fromkeys(names, source[1:-1]))
        elif not table.find(source) and (number := number_in(source)) is not None:
            values.update(dict.fromkeys(names, source if is_category else number))
        elif variable.name == YEARS:
            raise BlackspotError(tr("[[field_map]] cannot name the years' field. Give [[years]]."))
        else:
            fields.update(dict.fromkeys(names, table.require(source)))
    return fields, values


def _find(table: Table, variable: Variable) -> str | None:
    names = (*variable.fields, variable.name)
    return next(filter(None, map(table.find, names)), None) or table.guess(*names)


def _require(model: Model, table: Table, inputs: pd.DataFrame, monitor: Monitor) -> None:
    """A rate is worth having even where it cannot be turned into crashes."""
    is_rate = model.equations[0].family is Family.LINEAR
    needed = dict.fromkeys(model.inputs if is_rate else [*model.inputs, *model.exposure])
    if missing := [name for name in needed if name not in inputs]:
        raise BlackspotError(
            tr(
                "The model needs {names}, for which '{table}' has no values. Say in [[field_map]] "
                "which field holds each ({example} = my_field), or give one value for all "
                "sections. The fields are: {fields}."
            ).format(
                names=listing(f"'{name}', {variable_text(model, name)}" for name in missing),
                table=table.name,
                example=missing[0],
                fields=listing(table.frame.columns, 30),
            )
        )
    if missing := [name for name in model.exposure if name not in inputs]:
        text = tr(
            "With no {names}, the model's rate cannot be turned into crashes. The rate is in "
            "'pred_rate', and 'predicted' is NULL."
        )
        monitor.warn(text.format(names=", ".join(missing)), "unpredicted", len(inputs))


def _note_straights(model: Model, inputs: pd.DataFrame, monitor: Monitor) -> None:
    for variable in model.variables:
        if variable.kind is Kind.RADIUS and variable.name in inputs:
            count = np.sum(~(inputs[variable.name].abs() > 0))
            text = tr("{count:,} sections have a '{name}' of 0 or NULL, and are taken as straight.")
            if count:
                text = text.format(count=count, name=variable.name)
                monitor.warn_if(count == len(inputs), text, "input_assumed", count)
