"""Which columns say when a crash happened."""

from __future__ import annotations

from ..crashes.dating import Dating
from ..i18n import tr
from ..layer import Layer
from ..settings import Records
from ..tables import usual_names
from ..tables.cells import folded
from ..tables.zones import time_zone


def find_dating(layer: Layer, settings: Records, need_day: bool) -> Dating:
    return Dating(
        date=layer.choose(settings.date_field, "date_field", *usual_names.DATE)
        or _only_date(layer, settings),
        date_order=settings.date_order,
        ethiopian=settings.ethiopian,
        need_day=need_day,
        time_zone=time_zone(settings.time_zone),
    )


def _only_date(layer: Layer, settings: Records) -> str | None:
    """The one field that holds dates and has a word for "date" in its name."""
    names = [
        name
        for name, column in layer.frame.items()
        if column.dtype.kind == "M" and set(folded(name).split()) & set(usual_names.DATE_WORDS)
    ]
    if len(names) != 1 or settings.years:
        return None
    layer.monitor.info(tr("The crashes' dates are read from '{field}'.").format(field=names[0]))
    return names[0]
