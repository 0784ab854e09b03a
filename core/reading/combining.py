"""One table of crashes from several files and sheets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..layer import Layer
from ..monitor import Monitor
from ..settings import Records
from .sources import source_rows


def combine(
    files: Sequence[Sequence[Layer]],
    settings: Records,
    monitor: Monitor,
    one_row_each: bool = False,
) -> Layer:
    """`files` has the tables of each file that was given."""
    tables = [table for file in files for table in file]
    if len(tables) == 1:
        return tables[0]
    return Layer(
        " + ".join(table.name for table in tables),
        pd.concat([table.frame for table in tables], ignore_index=True),
        np.concatenate([source_rows(table) for table in tables]),
        projection=tables[0].projection,
        monitor=monitor,
    )
