"""The score of any stretch of road, and its variance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import ratio
from ...choices import Score
from ...units import million_vehicle_km
from .. import empirical_bayes
from .road import Ruler


@dataclass(frozen=True, eq=False)
class Crashes:
    """Places on the ruler, in order, with the EPDO weight of each."""

    reading: np.ndarray
    weight: np.ndarray

    def total(self, values: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        running = np.append(0, np.cumsum(values))
        first, last = np.searchsorted(self.reading, start), np.searchsorted(self.reading, end)
        return running[last] - running[first]


@dataclass(frozen=True, eq=False)
class Scorer:
    """Crashes are points, or else the sections' counts, each spread evenly along its section.

    The other arrays are by section. With `k_per_length` a stretch's k is inverse to its length,
    as the sections' is; otherwise it is their mean by length.
    """

    ruler: Ruler
    score: Score
    crashes: Crashes | np.ndarray
    years: np.ndarray
    aadt: np.ndarray
    predicted: np.ndarray
    k: np.ndarray
    k_per_length: bool

    def measure(self, start: np.ndarray, end: np.ndarray) -> pd.DataFrame:
        """`score` is per km and year, or per million vehicle-km, and `variance` is its variance.

        `off_centre` is how far from the stretch's middle its crashes lie on average.
        """
        ruler, section_km = self.ruler, self.ruler.section_m / 1000
        if isinstance(self.crashes, Crashes):
            count = self.crashes.total(np.ones(len(self.crashes.reading)), start, end)
            centre = ratio(self.crashes.total(self.crashes.reading.round(), start, end), count)
        else:
            count, centre = ruler.total(self.crashes, start, end).round(9), (start + end) / 2
        exposure = ruler.total(section_km * self.years, start, end)
        fields = {"crashes": count, "density": count / exposure}
        amount = variance = count
        if self.score is Score.RATE:
            exposure = ruler.total(
                million_vehicle_km(self.aadt, section_km * self.years), start, end
            )
        elif self.score is Score.EPDO and isinstance(self.crashes, Crashes):
            amount = fields["epdo"] = self.crashes.total(self.crashes.weight, start, end)
            variance = self.crashes.total(self.crashes.weight**2, start, end)
        elif self.score is Score.EXCESS:
            fields["predicted"] = ruler.total(self.predicted, start, end)
            amount = count - fields["predicted"]
        elif self.score.is_empirical_bayes:
            predicted = ruler.total(self.predicted, start, end)
            power = 2 if self.k_per_length else 1
            k = (
                ruler.total(self.k * section_km**power, start, end)
                / ((end - start) / 1000) ** power
            )
            expected = empirical_bayes.expected(count, predicted, k)
            fields.update(predicted=predicted, expected=expected, pfi=expected - predicted)
            amount = expected if self.score is Score.EB_EXPECTED else expected - predicted
            variance = empirical_bayes.variance(count, predicted, k)
        return pd.DataFrame(
            {
                "start": start,
                "end": end,
                **fields,
                "score": amount / exposure,
                "variance": variance / exposure**2,
                "off_centre": np.abs(centre - (start + end) / 2).round(),
            }
        )


def is_k_per_length(k: np.ndarray, length_km: np.ndarray) -> bool:
    """Whether k × length is shared by more sections than k itself is."""
    known = (k > 0) & (length_km > 0)
    plain, scaled = (np.unique(np.log(v[known]).round(4)) for v in (k, k * length_km))
    return len(scaled) < len(plain)
