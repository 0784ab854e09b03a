"""Reading and checking everything that a screening would, without the model and the ranking."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from ..monitor import Monitor
from ..reports.data_report import data_report
from ..reports.page import Page
from ..reports.reading_report import what_was_done
from ..settings import Screening
from .attach_geometry import attach_geometry
from .cut_routes import Cut
from .join_crashes import Join
from .screen import Inputs, prepare


@dataclass(frozen=True, eq=False)
class Checked:
    cut: Cut
    join: Join
    reading: pd.DataFrame

    def report(self, monitor: Monitor) -> Page:
        return data_report(self.join, self.reading, self.cut.problems.frame, what_was_done(monitor))


def check_data(inputs: Inputs, settings: Screening, monitor: Monitor) -> Checked:
    """Where no crash is on the roads it still gives its account, which is then most needed."""
    cut, join = prepare(inputs, settings, monitor.stage(0, 0.85))
    stage = monitor.stage(0.85, 1)
    attach_geometry(join.sections, inputs.junctions, inputs.dem, settings.geometry, stage, False)
    return Checked(cut, join, inputs.reading(monitor))
