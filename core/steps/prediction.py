"""What the three ways to predict crashes share."""

from __future__ import annotations

import json
from collections.abc import Sequence

import pandas as pd

from ..checks import kinds
from ..checks.lineage import with_lineage
from ..checks.sections import warn_of_repeated_rows
from ..fields import prediction_fields
from ..layer import Layer
from ..models.file import dump_model
from ..models.inputs import Sources, field_of
from ..models.model import AADT, LENGTH, YEARS, Model
from ..models.verdict import model_findings, model_headline
from ..models.wording import equation_text, k_text
from ..monitor import Monitor
from ..settings import SectionFields
from .rank_sections import rank_again
from .section_columns import crash_field, traffic_field, with_length
from .section_fields import stored_model


def read_sources(
    layer: Layer, settings: SectionFields, model: Model | None = None, seeks_traffic: bool = True
) -> tuple[Layer, Sources]:
    """The layer, with its lengths in km, and where the inputs are.

    A saved `model`'s own field names are tried before the usual ones.
    """

    def own(variable: str) -> tuple[str, ...]:
        return model.variable(variable).fields if model else ()

    own_crashes = [model.crash_field] if model and model.crash_field else []
    years = settings.years
    if years is None and not layer.find(YEARS):
        earlier = layer.stored("study_period").get("years") or stored_model(layer).get("years")
        years = earlier if isinstance(earlier, (int, float)) and earlier > 0 else None
    crashes = crash_field(layer, settings.crash_field, *own_crashes)
    is_wanted = seeks_traffic or settings.aadt_field
    aadt = traffic_field(layer, settings.aadt_field, *own(AADT)) if is_wanted else None
    layer, length = with_length(layer, settings.length_field, *own(LENGTH))
    warn_of_repeated_rows(layer, layer.monitor)
    return layer, Sources(crashes, aadt, length, years)


def with_model(
    layer: Layer,
    fields: pd.DataFrame,
    model: Model,
    sources: Sources,
    is_from_crashes: bool,
    monitor: Monitor,
) -> Layer:
    """The layer with a prediction's fields, its `model`, and the `model_inputs` for the ranking.

    `is_from_crashes` says that it was fitted or calibrated to these sections' crashes.
    """
    has_k = all(equation.k is not None for equation in model.equations)
    inputs = {
        "family": "negative_binomial" if has_k else model.equations[0].family.value,
        "crash_field": sources.crashes,
        "length_field": sources.length,
        "years": sources.years,
    }
    layer = layer.without_properties("hsm").with_fields(fields, replacing=prediction_fields())
    layer = layer.with_properties(model=dump_model(model), model_inputs=json.dumps(inputs))
    used = [*map(field_of, model.variables), sources.aadt, sources.length]
    return concluded(layer, [*used, sources.crashes if is_from_crashes else None], monitor)


def concluded(layer: Layer, inputs: Sequence[str | None], monitor: Monitor) -> Layer:
    """Ends a step that computed `predicted` from the years and the fields `inputs`."""
    monitor.conclude(kinds.MODEL)
    return rank_again(with_lineage(layer, kinds.MODEL, "predicted", [*inputs, YEARS]), monitor)


def log_model(model: Model, monitor: Monitor) -> None:
    """Logs the equations, and records what is doubtful about them."""
    # A benchmark's are long, and differ only in two figures.
    for equation in () if model.is_benchmark and model.group else model.equations:
        text = f"{equation_text(model, equation)}; {k_text(equation)}"
        monitor.info(f"{equation.group}: {text}" if equation.group else text)
    findings = model_findings(model)
    monitor.info(model_headline(model, findings)[0])
    for finding in findings:
        monitor.record(finding)
