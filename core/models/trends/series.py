"""The points that a curve is fitted to: grouping them, and centred moving averages."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...errors import BlackspotError
from ...i18n import tr
from ...monitor import Monitor

# Calendar months, the least even of the usual steps, differ from their mean by up to 8%.
_STEP_TOLERANCE = 0.15


@dataclass(frozen=True, eq=False)
class Series:
    """Complete points, sorted by `time`, which is what a moving average runs along.

    `count` is the number of rows behind each point, and `member` each row's point, or -1.
    """

    x: np.ndarray
    y: np.ndarray
    weight: np.ndarray
    time: np.ndarray
    count: np.ndarray
    member: np.ndarray

    def __len__(self) -> int:
        return len(self.x)

    def by_row(self, values: np.ndarray) -> np.ndarray:
        """One value a point as one value a row, NaN for the rows that were left out."""
        return np.append(values, np.nan)[self.member]


def make_series(
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray | None = None,
    time: np.ndarray | None = None,
    group_width: float | None = None,
) -> Series:
    """One point a complete row or, with `group_width`, a class of x (0: a value of x).

    A class is [n·width, (n + 1)·width), and its point is the weighted mean of its x and y. With
    exposure as the weight, the mean rate is the class's crashes over its exposure.
    """
    weights = np.ones(len(x)) if weight is None else weight
    time = x if time is None or group_width is not None else time
    rows = np.flatnonzero(np.isfinite(x + y + time) & (weights > 0))
    member = np.full(len(x), -1)
    if group_width is None:
        rows = rows[np.argsort(time[rows], kind="stable")]
        member[rows] = np.arange(len(rows))
        return Series(x[rows], y[rows], weights[rows], time[rows], np.ones_like(rows), member)

    classes = np.floor(np.round(x[rows] / group_width, 9)) if group_width else x[rows]
    _, first, group = np.unique(classes, return_index=True, return_inverse=True)
    member[rows] = group
    total = np.bincount(group, weights[rows]).astype(float)
    mean_x, mean_y = (np.bincount(group, weights[rows] * v[rows]) / total for v in (x, y))
    mean_x = mean_x if group_width else x[rows][first]
    total = np.ones(len(total)) if weight is None else total
    return Series(mean_x, mean_y, total, mean_x, np.bincount(group), member)


def usual_step(values: np.ndarray) -> float:
    """The lower median of the steps between distinct values."""
    steps = np.sort(np.diff(np.unique(values)))
    return float(steps[(len(steps) - 1) // 2]) if len(steps) else 1.0


def moving_average(
    time: np.ndarray, window: int, monitor: Monitor, period: float | None = None
) -> sparse.csr_matrix:
    """The matrix that turns values at sorted times into centred moving averages.

    A row is empty where its window runs off an end or across a missing time. With a `period`, the
    window wraps round. An even window takes one more point and halves the two outer weights.
    """
    size, half = len(time), window // 2
    if window <= 1:
        return sparse.identity(size, format="csr")
    if 2 * half >= size:
        raise BlackspotError(
            tr(
                "A moving average of {window} points needs more than the {size} that there are. "
                "Lower [[smoothing]]."
            ).format(window=window, size=size)
        )
    repeated = time[1:][np.diff(time) == 0]
    if len(repeated):
        raise BlackspotError(
            tr(
                "A moving average needs one row for each time, and {time:g} occurs more than once. "
                "Group the rows ([[group_width]]), or name a field to smooth along "
                "([[time_field]])."
            ).format(time=repeated[0])
        )
    step, centre = usual_step(time), np.arange(size)
    wraps = period is not None and time[-1] - time[0] < period
    centre = centre if wraps else centre[half : size - half]
    laps, columns = np.divmod(centre[:, None] + np.arange(-half, half + 1), size)
    steps = np.diff(time) / step
    if (np.abs(steps - np.maximum(np.round(steps), 1)) <= _STEP_TOLERANCE).all():
        whole = (np.diff(time[columns] + laps * (period or 0.0)) < 1.5 * step).all(axis=1)
        if not whole.all():
            monitor.warn(
                tr("Windows that cross a gap in the series have no average: {count}.").format(
                    count=np.count_nonzero(~whole)
                ),
                "values_missing",
                np.count_nonzero(~whole),
            )
        centre, columns = centre[whole], columns[whole]
    else:
        monitor.warn(
            tr("The points are unevenly spaced, so each is averaged with its nearest in order."),
            "trend_unsure",
        )
    weights = np.ones(2 * half + 1)
    weights[[0, -1]] = 1 if window % 2 else 0.5
    cells = (np.repeat(centre, len(weights)), columns.ravel())
    return sparse.csr_matrix((np.tile(weights / window, len(centre)), cells), shape=(size, size))
