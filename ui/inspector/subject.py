"""A model to inspect, with the sections that it predicted if it came from a layer."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from qgis.core import QgsVectorLayer

from ...core.i18n import tr
from ...core.layer import Layer
from ...core.models.calibration import check
from ...core.models.file import load_model, read_model
from ...core.models.inputs import describe
from ...core.models.model import AADT, AADT_NAMES, LENGTH, Link, Model, Response
from ...core.models.predict import values_of
from ...core.reports.ranked import column
from ...core.routes.sections import Sections
from ...core.steps.section_fields import stored_model
from ..attributes import read_attributes
from ..widgets import require_rows


@dataclass(frozen=True, eq=False)
class Predictions:
    """A layer's observed and predicted crashes, row for row."""

    layer: QgsVectorLayer
    table: Layer
    observed: np.ndarray
    predicted: np.ndarray

    @cached_property
    def labels(self) -> np.ndarray:
        return Sections(self.table).labels

    def selected(self) -> np.ndarray:
        return np.isin(np.asarray(self.table.row_ids), self.layer.selectedFeatureIds())

    def select(self, row: int) -> None:
        self.layer.selectByIds([int(self.table.row_id(row))])

    def along(self, model: Model, name: str | None) -> np.ndarray | None:
        """A variable's values, or the prediction's. None if the layer has no such field."""
        if name is None:
            return self.predicted
        inputs = {}
        for each in (name, AADT, LENGTH):
            names = (*model.variable(each).fields, each, *(AADT_NAMES if each == AADT else ()))
            field = next(filter(None, map(self.table.find, names)), "")
            inputs[each] = column(self.table.frame, field.casefold())
        values = values_of(model.variable(name), pd.DataFrame(inputs))
        return values if np.isfinite(values + self.observed + self.predicted).any() else None


@dataclass(frozen=True, eq=False)
class Subject:
    name: str
    model: Model
    predictions: Predictions | None = None

    @staticmethod
    def of_file(path: Path, name: str) -> Subject:
        return Subject(name, read_model(path))

    @staticmethod
    def of_layer(layer: QgsVectorLayer) -> Subject:
        table = read_attributes(layer)
        about = stored_model(table)
        observed = column(table.frame, str(about.get("crash_field") or "").casefold())
        found = Predictions(layer, table, observed, column(table.frame, "predicted"))
        predictions = found if np.isfinite(found.observed + found.predicted).any() else None
        if "model" in table.properties:
            model = load_model(table.properties["model"], layer.name())
        else:
            require_rows(layer, len(table))
            model = _manual_model(about.get("calibration"), predictions)
        return Subject(layer.name(), model, predictions)


def _manual_model(calibration: object, predictions: Predictions | None) -> Model:
    """The Highway Safety Manual's prediction has no coefficients of ours, but can be checked."""
    name = tr(
        "Highway Safety Manual: predicted = calibration factor × years × n_spf × all_cmfs. "
        "Each modification factor is a field of the layer."
    )
    notes = []
    if isinstance(calibration, (int, float)):
        notes.append(tr("Its calibration factor is {factor:.3g}.").format(factor=calibration))
    variables = (describe(AADT, None), describe(LENGTH, None))
    model = Model(name, Response.PER_YEAR, Link.LOG, variables, (), notes=tuple(notes))
    if predictions is None:
        return model
    along = {
        each: x for each in (AADT, LENGTH) if (x := predictions.along(model, each)) is not None
    }
    found = check(predictions.table.name, predictions.observed, predictions.predicted, along, True)
    return replace(model, check=found)
