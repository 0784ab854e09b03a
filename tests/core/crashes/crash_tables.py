"""Made-up crash tables, and reading them as every step does."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from blackspot.core.crashes.casualties import read_casualties
from blackspot.core.crashes.records import read_crashes
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.settings import Records
from blackspot.core.steps.crash_fields import crash_fields
from blackspot.tests.core.builders import table


def read(rows, properties=None, points=None, **settings):
    """`rows` is a DataFrame or a dict of columns."""
    monitor = Monitor()
    frame = table(**pd.DataFrame(rows).reset_index(drop=True)).frame
    layer = Layer("crashes", frame, monitor=monitor, properties=properties or {})
    layer = layer if points is None else layer.with_points(np.array(points, dtype=float))
    fields = crash_fields(layer, Records(**settings))
    crashes = read_crashes(layer, fields, monitor)
    return SimpleNamespace(
        crashes=crashes,
        count=len(crashes),
        severities=np.bincount(crashes.severity, minlength=5).tolist(),
        people=read_casualties(crashes, fields, monitor).counts.sum().round(6).to_dict(),
        roles={one.role: one.fields for one in monitor.readings},
        codes={one.code for one in monitor.findings},
        verdict=monitor.verdict().level,
        warnings="\n".join(monitor.warnings),
    )


def sound(count, seed=0, km=100, decimals=1):
    """Separate crashes of 2019 to 2021, overdispersed along the road and from day to day."""
    random = np.random.default_rng(seed)

    def drawn(choices, shape):
        risk = random.gamma(shape, size=choices)
        return random.choice(choices, count, p=risk / risk.sum())

    days = np.datetime64("2019-01-01") + np.sort(drawn(1096, 3)).astype("timedelta64[D]")
    minutes = random.integers(1, 288, count) * 5
    return pd.DataFrame(
        {
            "date": days.astype(str),
            "time": [f"{minute // 60:02}:{minute % 60:02}" for minute in minutes],
            "route": random.choice(["A1", "B2"], count, p=[0.7, 0.3]),
            "km": (drawn(km, 0.7) + random.random(count)).round(decimals),
            "severity": random.choice(["fatal", "serious", "slight"], count, p=[0.1, 0.2, 0.7]),
        }
    )


def by_person(crashes, seed=0):
    """One to four rows for each crash, which differ in age."""
    random = np.random.default_rng(seed)
    rows = crashes.loc[crashes.index.repeat(random.integers(1, 5, len(crashes)))]
    return rows.assign(age=random.integers(5, 90, len(rows)))


def with_years_only(crashes):
    return crashes.assign(year=crashes["date"].str[:4].astype(int)).drop(columns=["date", "time"])
