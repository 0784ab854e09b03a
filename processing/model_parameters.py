"""What fitting and applying a model share: where the inputs are, and what the output carries."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.errors import BlackspotError
from ..core.i18n import tr
from ..core.models.file import dump_model, load_model
from ..core.models.model import AADT, AADT_NAMES, LENGTH, YEARS, Model
from ..core.models.verdict import model_findings, model_headline
from ..core.models.wording import equation_text, k_text, one_crash_text
from . import parameters as p

if TYPE_CHECKING:
    import pandas as pd

    from ..core.layer import Layer
    from ..core.models.inputs import Sources
    from ..core.monitor import Monitor
    from .run import Run


def crash_parameter() -> p.Parameter:
    return p.field(
        "CRASH_FIELD",
        tr("Observed crashes"),
        tr(
            "The count in the whole study period. If empty, 'crashes'. For a model of one "
            "severity, choose its field, such as 'n_fatal'."
        ),
    )


def exposure_parameters() -> list[p.Parameter]:
    return [
        p.field(
            "AADT_FIELD",
            tr("Traffic (AADT)"),
            tr("Vehicles a day, averaged over the year. If empty, 'aadt'."),
        ),
        p.field(
            "LENGTH_FIELD",
            tr("Length in km"),
            tr("If empty, 'length_km', or else the ground length of the lines."),
        ),
        p.number(
            "YEARS",
            tr("Years of crashes"),
            tr("The length of the study period. If empty, the field 'years'."),
            minimum=0.01,
        ),
    ]


def read_sources(
    run: Run, layer: Layer, is_chained: bool = False, model: Model | None = None
) -> Sources:
    """Where the inputs are. A saved `model`'s own field names are tried before the usual ones.

    If `is_chained`, AADT_FIELD and YEARS were meant for earlier steps, whose fields are used.
    """
    from ..core.models.inputs import Sources
    from .section_fields import stored, stored_model

    def own(variable: str) -> tuple[str, ...]:
        return model.variable(variable).fields if model else ()

    own_crashes = [model.crash_field] if model and model.crash_field else []
    crash_names = (*own_crashes, "crashes", "observed")
    aadt_names = (*own(AADT), *AADT_NAMES)
    years = None if is_chained else run.optional_number("YEARS")
    if years is None and not layer.find(YEARS):
        earlier = stored(layer, "study_period").get("years") or stored_model(layer).get("years")
        years = earlier if isinstance(earlier, (int, float)) and earlier > 0 else None
    return Sources(
        crashes=run.field("CRASH_FIELD", layer, *crash_names),
        aadt=layer.find("aadt") if is_chained else run.field("AADT_FIELD", layer, *aadt_names),
        length=run.field("LENGTH_FIELD", layer, *own(LENGTH), LENGTH),
        years=years,
    )


def with_prediction(layer: Layer, fields: pd.DataFrame, model: Model, sources: Sources) -> Layer:
    """The layer with a prediction's fields, its `model`, and the `model_inputs` for the ranking."""
    if layer.find("pfi") and layer.find("rank"):
        layer.monitor.warn(tr("The ranking in this layer is from an earlier model. Rank it again."))
    has_k = all(equation.k is not None for equation in model.equations)
    inputs = {
        "family": "negative_binomial" if has_k else model.equations[0].family.value,
        "crash_field": sources.crashes,
        "length_field": sources.length,
        "years": sources.years,
    }
    layer = replace(layer, properties={k: v for k, v in layer.properties.items() if k != "hsm"})
    return layer.with_fields(fields, replacing=prediction_fields()).with_properties(
        model=dump_model(model), model_inputs=json.dumps(inputs)
    )


def is_of_one_crash(layer: Layer, field: str | None) -> bool:
    """Whether this field comes from a model of one crash's casualties. If so, it warns."""
    if field is None or field.casefold() not in ("predicted", "pred_rate"):
        return False
    try:
        found = load_model(layer.properties.get("model", "")).is_of_one_crash
    except BlackspotError:
        return False
    if found and one_crash_text() not in layer.monitor.warnings:
        layer.monitor.warn(one_crash_text())
    return found


def log_model(model: Model, monitor: Monitor) -> None:
    """Logs the equations and the verdict. What would spoil a ranking is a warning."""
    for equation in model.equations:
        text = f"{equation_text(model, equation)}; {k_text(equation)}"
        monitor.info(f"{equation.group}: {text}" if equation.group else text)
    findings = model_findings(model)
    monitor.info(model_headline(model, findings)[0])
    for finding in findings:
        monitor.warn(finding.message, finding.code)


def prediction_fields() -> dict[str, str]:
    return {
        "predicted": tr("Predicted crashes"),
        "k": tr("Overdispersion k"),
        "residual": tr("Observed less predicted"),
        "pred_rate": tr("Prediction in the model's own unit"),
        "out_range": tr("Inputs outside the model's range"),
        "whatif": tr("What if: predicted crashes"),
        "whatif_chg": tr("What if: change in crashes (association)"),
        "whatif_pct": tr("What if: change in % (association)"),
    }
