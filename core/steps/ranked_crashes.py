"""Which crashes a ranking counts: all of them, or the fatal and serious ones."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..checks.sections import read_crashes
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..models.model import SEVERE
from ..monitor import Monitor
from ..screening.empirical_bayes import whole_numbers

_MUCH_UNKNOWN = 0.2


def severity_fields(layer: Layer) -> list[str]:
    """Those of the fatal and of the serious crashes, as far as there are any."""
    return list(filter(None, (layer.guess(f"n_{word}", word) for word in ("fatal", "serious"))))


def severe_crashes(layer: Layer, monitor: Monitor) -> np.ndarray:
    """Fatal and serious together. NaN where a count is unknown, or if neither has a field."""
    counts = [read_crashes(layer, name, monitor) for name in severity_fields(layer)]
    counts = [values for values in counts if np.isfinite(values).any()]
    return np.sum(counts, axis=0) if counts else np.full(len(layer), np.nan)


def with_severe_crashes(layer: Layer, monitor: Monitor) -> Layer:
    """The layer with the field `SEVERE`, for a model and a ranking to count."""
    severe = severe_crashes(layer, monitor)
    if not np.nansum(severe):
        text = tr(
            "No crash on '{table}' is known to be fatal or serious: 'n_fatal' and 'n_serious' are "
            "missing or 0. Join the crashes with their severity, or rank by all crashes."
        )
        raise BlackspotError(text.format(table=layer.name))
    if not any(layer.numbers(name).any() for name in severity_fields(layer)[1:]):
        text = tr(
            "Only '{field}' counts fatal or serious crashes. Those of one kind are usually too few "
            "to rank by, so compare the list with that of all crashes."
        )
        monitor.warn(text.format(field=severity_fields(layer)[0]), "severity_partial")
    if layer.find("n_unknown") and layer.find("crashes"):
        unknown, crashes = (np.nansum(layer.numbers(name)) for name in ("n_unknown", "crashes"))
        text = tr(
            "{count:,.0f} of {all:,.0f} crashes have no known severity, and count as lesser ones. "
            "Where they are many, the road looks safer than it is."
        ).format(count=unknown, all=crashes)
        if unknown:
            monitor.warn_if(unknown > _MUCH_UNKNOWN * crashes, text, "severity_partial", unknown)
    return layer.with_fields(pd.DataFrame({SEVERE: whole_numbers(severe.round())}))
