"""Whether each section is compared with road of its own kind."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..errors import listing
from ..i18n import tr
from ..layer import Layer
from ..models.model import AADT, Model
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


def check_small_classes(layer: Layer, classes: pd.Series, model: Model, monitor: Monitor) -> None:
    """For ranked sections. Having another class's curve does harm only where it finds an excess."""
    small = [one.group for one in model.equations if one.statistics.get("is_borrowed")]
    if not small:
        return
    is_small = classes.isin(small).to_numpy()
    is_confirmed = is_small & (layer.numbers("confirmed") > 0)
    text = tr(
        "Too little road to be a standard of its own, and so compared with the largest class: "
        "{classes}."
    ).format(classes=listing(f"'{name}'" for name in small))
    if not is_confirmed.any():
        monitor.warn(text, "class_small", sections=is_small)
        return
    advice = tr(
        "If that is really another kind of road, such as a town street, this excess may be normal "
        "for it: {names}. If the class is misspelt or missing, correct it."
    ).format(names=listing(layer.sections().labels[is_confirmed], 5))
    monitor.warn(f"{text} {advice}", "class_borrowed", sections=is_confirmed)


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
