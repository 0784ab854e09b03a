"""Which rows of a layer in memory meet a QGIS expression."""

from __future__ import annotations

import numpy as np
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
)

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.layer import Layer
from ...core.tables.numbers import signs_read
from . import columns

_ROWS_BETWEEN_CHECKS = 5_000


def rows_meeting(layer: Layer, condition: str) -> np.ndarray:
    """1 where it holds, 0 where it does not, and NaN where a NULL leaves it open."""
    expression = QgsExpression(f"if(({condition}\n) IS NULL, -1, if({condition}\n, 1, 0))")
    if QgsExpression(condition).hasParserError():
        raise BlackspotError(tr("It is not a QGIS expression, such as aadt > 2000."))
    used = sorted(expression.referencedColumns())
    if expression.needsGeometry() or QgsFeatureRequest.ALL_ATTRIBUTES in used:
        raise BlackspotError(tr("It can use only fields, by name. Work the value out first."))
    names = [layer.require(name, tr("Put text in 'single quotes'.")) for name in used]
    frame = layer.frame[names].set_axis(used, axis=1)
    # QGIS would compare 6% with 0.04 as text, which suits only a condition that quotes a sign.
    if "%'" not in condition:
        frame = frame.assign(**{name: signs_read(frame[name]) for name in used})
    # Each combination of values is tried once.
    codes = np.zeros(len(layer), dtype=np.int64)
    for name in used:
        codes = np.unique(
            codes * (len(layer) + 1) + frame[name].factorize()[0] + 1, return_inverse=True
        )[1]
    first = np.unique(codes, return_index=True)[1]

    fields = QgsFields()
    for name in used:
        fields.append(columns.field_for(name, frame[name]))
    values = [columns.to_values(field, frame[field.name()].iloc[first]) for field in fields]
    feature, context = QgsFeature(fields), QgsExpressionContext()
    context.setFields(fields)
    expression.prepare(context)
    found = np.empty(len(first))
    for row in range(len(first)):
        if row % _ROWS_BETWEEN_CHECKS == 0:
            layer.monitor.check()
        feature.setAttributes([column[row] for column in values])
        context.setFeature(feature)
        value = expression.evaluate(context)
        if expression.hasEvalError():
            raise BlackspotError(f"{expression.evalErrorString()}.")
        found[row] = value
    return np.where(found < 0, np.nan, found)[codes]
