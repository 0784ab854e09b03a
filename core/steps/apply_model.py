"""Step 5, another way: predicting crashes with a saved or published model."""

from __future__ import annotations

from ..i18n import tr
from ..layer import Layer
from ..models.applying import Application, apply_model
from ..models.model import SEVERE, Model
from ..monitor import Monitor
from ..reports.model_transfer_report import transfer_text, what_if_text
from ..settings import Applying
from .prediction import log_model, read_sources, with_model
from .ranked_crashes import severity_fields, with_severe_crashes


def apply_to_sections(
    layer: Layer, model: Model, settings: Applying, monitor: Monitor
) -> tuple[Layer, Application]:
    """The layer with its predictions, and the model as applied."""
    if model.crash_field == SEVERE and not settings.sections.crash_field and severity_fields(layer):
        layer = with_severe_crashes(layer, monitor)
    layer, sources = read_sources(layer, settings.sections, model)
    monitor.info(tr("Model: {name}.").format(name=model.name))
    if model.crash_type:
        monitor.info(tr("It counts {0}.").format(model.crash_type))
    applied = apply_model(model, layer.sections(), sources, settings, monitor)
    log_model(applied.model, monitor)
    if applied.transfer is not None or model.is_of_one_crash:
        monitor.info(transfer_text(applied))
    if applied.what_if is not None:
        monitor.info(what_if_text(applied))
    sources = applied.mapped.sources
    return with_model(
        layer, applied.fields(), applied.model, sources, settings.calibrate, monitor
    ), applied
