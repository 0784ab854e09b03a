"""Which column says what kind of road each is."""

from __future__ import annotations

import pandas as pd

from ..choices import Role
from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import distinct_texts
from ..tables.table import Table
from .headings import has_word, nominated
from .settled import settled

MOST_CLASSES = 20
_CLASS_WORDS = (
    *("class", "functional class", "func class", "f system", "funclass", "fclass", "road class"),
    *("classe", "clase", "system", "road type", "highway", "category", "categorie", "categoria"),
    *("hierarchy", "network", "rede", "red", "reseau", "urban rural", "rural urban", "area type"),
    *("urban", "rural", "carriageway type"),
)
# A class that was made from the crashes would explain the very excess away.
_OTHER_CLASSES = (
    *("id", "vehicle", "speed", "surface", "rank", "risk", "hazard", "severity"),
    *("crash", "crashes", "accident", "accidents", "name", "no", "number"),
    *("blackspot", "spot", "hotspot", "priority", "safety", "condition", "rating", "quality"),
)
_VERDICTS = ("black spot", "blackspot", "hot spot", "hotspot", "hazardous", "dangerous", "risk")
_NEARLY_FULL = 0.8


def find_class(roads: Table, given: str, is_off: bool, monitor: Monitor) -> str:
    """A column that is headed as a class, is nearly full, and has a few values.

    How well it fits the crashes is no evidence, since a county often fits better than any class.
    One with a single value is the last choice, for a saved model to know the corridor by.
    """
    if given or is_off:
        return settled(Role.CLASS, roads, given, monitor)
    classes = {}
    for name in nominated(roads, _CLASS_WORDS, _OTHER_CLASSES):
        codes, texts = distinct_texts(roads.frame[name])
        count = len({text.casefold() for text in texts if text})
        is_full = (pd.Series(texts) != "").to_numpy()[codes].mean() >= _NEARLY_FULL
        if count <= MOST_CLASSES and is_full and not any(has_word(t, _VERDICTS) for t in texts):
            classes[name] = count
    best = min(classes, key=lambda name: classes[name] == 1, default="")
    evidence = tr("no column sorts the roads into classes")
    if best:
        evidence = tr("by its name, and it has few values: {count}").format(count=classes[best])
    monitor.explain(Role.CLASS, roads.name, filter(None, [best]), evidence)
    return best
