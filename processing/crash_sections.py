"""Finding the section of each crash that has already been located."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core.errors import BlackspotError
from ..core.i18n import tr
from ..core.routes.sections import section_ids
from ..core.tables.route_ids import match_routes, route_names

if TYPE_CHECKING:
    from ..core.layer import Layer
    from .run import Run


def section_of_rows(run: Run, sections: Layer, crashes: Layer, counted: np.ndarray) -> np.ndarray:
    """Each crash row's position in `sections`; `len(sections)` if it is on some other section,
    and -1 if it names none. `counted` are the rows that stand for one crash each.
    """
    own, theirs = run.text("SECTION_FIELD"), run.text("CRASH_SECTION_FIELD")
    advice = tr(
        "Give the located crashes that the join made, or name the fields that say which section "
        "a crash is on (SECTION_FIELD and CRASH_SECTION_FIELD)."
    )
    column = crashes.frame[crashes.require(theirs or own or "seg_id", advice)]
    name = sections.require(own) if own else sections.find(theirs or "seg_id")
    ids = route_names(section_ids(sections, name))
    if name:
        is_repeat = (pd.Series(ids).duplicated() & pd.notna(ids)).to_numpy()
        sections.refuse(name, is_repeat, tr("occurs twice"), tr("Each section needs its own id."))
    section = match_routes(column, ids.tolist())
    section = np.where(section >= 0, section, np.where(pd.isna(route_names(column)), -1, len(ids)))

    placed = section[counted]
    found = np.bincount(placed[placed >= 0], minlength=len(ids) + 1)[:-1]
    stated = sections.numbers("crashes") if sections.find("crashes") else None
    differ = 0 if stated is None else np.count_nonzero(np.abs(found - stated) > 0)
    if name is None and (stated is None or differ):
        sections.require("seg_id", advice)
    if not found.any() and (stated is None or differ):
        raise BlackspotError(
            tr("No crash of '{crashes}' is on a section of '{sections}'. {advice}").format(
                crashes=crashes.name, sections=sections.name, advice=advice
            )
        )
    if differ:
        run.monitor.warn(
            tr(
                "On {count:,} sections the field 'crashes' differs from the number in '{table}'. "
                "Unless the crashes were filtered on purpose, check that both come from one join."
            ).format(count=differ, table=crashes.name)
        )
    return section
