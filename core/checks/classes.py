"""Whether roads that have no class seem to be of different kinds."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..i18n import tr
from ..layer import Layer
from ..models.model import AADT
from ..models.predict import Prediction
from ..monitor import Monitor

# Our own rules of thumb.
_UNLIKE, _BEYOND_CHANCE, _MANY = 1.5, 3.0, 0.15
_WIDE_TRAFFIC = 10


def cost_of_no_class() -> str:
    return tr(
        "No field sorts these roads into classes, so all are compared with one standard. Where "
        "town streets and open road are mixed, the towns then fill the list, and the worst rural "
        "road is buried."
    )


def check_mixture(
    layer: Layer, road: pd.DataFrame, crashes: np.ndarray, normal: Prediction, monitor: Monitor
) -> None:
    """A doubt if routes with much of the crashes are far from the one standard, and beyond chance:
    their total's variance is Σ(P + k·P²). A wide range of traffic alone earns a mention."""
    known = np.isfinite(crashes + normal.total)
    route, predicted = pd.factorize(layer.sections().route[known])[0], normal.total[known]
    seen, usual, variance = (
        np.bincount(route, values)
        for values in (crashes[known], predicted, predicted + normal.k[known] * predicted**2)
    )
    is_far = (seen > _UNLIKE * usual) | (usual > _UNLIKE * seen)
    is_unlike = is_far & (np.abs(seen - usual) > _BEYOND_CHANCE * np.sqrt(variance))
    share = float(ratio(np.maximum(seen, usual)[is_unlike].sum(), seen.sum()))
    advice = tr("If they are of several kinds, give a [[class_field]].")
    if share >= _MANY:
        text = tr(
            "They do seem mixed: for their traffic, {count:,} of the {routes:,} routes have far "
            "more crashes than the others, or far fewer."
        ).format(count=is_unlike.sum(), routes=len(seen))
        monitor.warn(f"{cost_of_no_class()} {text} {advice}", "roads_unlike", is_unlike.sum())
        return
    quiet, busy = road[AADT][known].quantile([0.05, 0.95]) if AADT in road else (1, 1)
    monitor.warn_if(busy >= _WIDE_TRAFFIC * quiet, f"{cost_of_no_class()} {advice}", "no_class")
