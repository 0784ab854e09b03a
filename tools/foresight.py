"""How well each ranking of earlier crashes foretold the later ones: `make foresight`."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from qgis import processing
from scipy import special

from ..core.screening.trial import holds, lead, worst_share
from ..core.steps.section_fields import ranked_estimate
from ..processing.layers.reading import read_layer
from .headless import headless_qgis
from .package import ROOT

PLAIN, OURS = "Plain EB excess", "Like with like"
_MEASURES = {
    "Crashes per km": "rk_density",
    "Rate": "rk_rate",
    "Critical rate": "rk_crit",
    "Excess over prediction": "rk_excess",
    "Plain EB expected": "rk_eb_exp",
}
_WORST = 0.05
_PLACE = ["route", "from_km", "to_km", "length_km"]


def montana(folder: Path) -> pd.DataFrame:
    """Sections of 1 km, with the crashes within 50 m: `crashes` in 2019–21 and `later`."""
    roads = str(folder / "sections.gpkg")
    fields = {"ROUTE_FIELD": "CORR_ID", "AADT_FIELD": "TYC_AADT", "CLASS_FIELD": "FACTOR_GRP"}
    cut = _run("segmentroutes", roads, UNIT=0, **fields)
    points = {"X_FIELD": "SMS_X_CORD", "Y_FIELD": "SMS_Y_CORD", "XY_CRS": "EPSG:32100", "LOCATE": 1}
    joined = _run("joincrashes", cut, CRASHES=str(folder / "crashes_2019_2023.csv"), **points)
    table = read_layer(_run("attachgeometry", joined, JUNCTIONS=roads)).frame
    return table[[*_PLACE, "aadt", "class", "curv_degkm", "junc_km"]].assign(
        crashes=table["cr_2019"] + table["cr_2020"] + table["cr_2021"],
        later=table["cr_2022"] + table["cr_2023"],
        years=3,
        later_years=2,
    )


def brazil(folder: Path) -> pd.DataFrame:
    """Up to 2022 and from 2023. Stubs are left out, since rounding spoils their later counts."""
    cut = _run("attachgeometry", _run("segmentroutes", str(folder / "roads.geojson")))
    crashes = str(folder / "crashes_viasul.csv")
    earlier, later = (
        read_layer(_run("joincrashes", cut, CRASHES=crashes, **dates)).frame
        for dates in ({"LAST_DATE": "2022-12-31"}, {"FIRST_DATE": "2023-01-01"})
    )
    table = earlier[[*_PLACE, "class", "curv_degkm", "crashes", "n_fatal", "n_serious", "years"]]
    table = table.assign(
        n_severe=earlier["n_fatal"] + earlier["n_serious"],
        later=later["crashes"],
        later_severe=later["n_fatal"] + later["n_serious"],
        later_years=later["years"],
    )
    return table[table["to_km"] - table["from_km"] > 0.999].dropna(subset=["crashes", "later"])


class Forecasts:
    """Each method's ranking of a table's `crashes`, or its `n_severe`, and what came `later`."""

    def __init__(self, table: pd.DataFrame, by_severe: bool = False) -> None:
        counted = "n_severe" if by_severe else "crashes"
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "sections.csv"))
            table.to_csv(path, index=False)
            plain = _run("empiricalbayes", _run("fitmodel", path, CRASH_FIELD=counted))
            plain = read_layer(_run("screeningmeasures", plain, CRASH_FIELD=counted)).frame
            ours = read_layer(_run("ranksections", path, RANK_BY=int(by_severe))).frame
        self.ranks = {name: _floats(plain[f]) for name, f in _MEASURES.items() if f in plain}
        self.ranks.update({PLAIN: _floats(plain["rank"]), OURS: _floats(ours["rank"])})
        self.estimates = {PLAIN: ranked_estimate(plain), OURS: ranked_estimate(ours)}
        self.later = _floats(table["later_severe" if by_severe else "later"])
        self.length_km = _floats(table["length_km"])
        growth = _floats(table["later_years"] / table["years"])
        self.growth = growth * self.later.sum() / (growth * _floats(table[counted])).sum()
        self.normal = self.estimates[OURS].predicted * self.growth

    def worst(self, method: str, share: float = _WORST) -> np.ndarray:
        return worst_share(self.ranks[method], self.length_km, share)

    def crashes(self, method: str) -> float:
        return self.later[self.worst(method)].sum()

    def excess(self, method: str) -> float:
        """Above the like-with-like benchmark, whichever method chose the sections."""
        return (self.later - self.normal)[self.worst(method)].sum()

    def deviance(self, method: str) -> float:
        """The mean Poisson deviance of the later counts."""
        later, mean = self.later, self.estimates[method].expected * self.growth
        return 2 * np.mean(special.xlogy(later, later / mean) - later + mean)

    def held(self, method: str, share: float = _WORST) -> float:
        estimate = self.estimates[method]
        is_held = holds(self.later, estimate.shape, estimate.scale * self.growth)
        return is_held[self.worst(method, share)].mean()

    def gain_text(self) -> str:
        gain, error = lead(self.worst(OURS), self.worst(PLAIN), self.later, self.normal)
        return f"{gain:+,.0f} ± {1.96 * error:,.0f}".replace("-", "−")


def _run(algorithm: str, layer: Any, **given: Any) -> Any:
    given = {"INPUT": layer, "OUTPUT": "TEMPORARY_OUTPUT", **given}
    return processing.run(f"blackspot:{algorithm}", given)["OUTPUT"]


def _floats(column: pd.Series) -> np.ndarray:
    return column.to_numpy(dtype=float, na_value=np.nan)


def _print(cases: dict[str, Forecasts]) -> None:
    def row(label: str, cells: Iterable[str]) -> None:
        print("|", " | ".join([label, *cells]), "|")

    def rows(
        title: str, methods: Iterable[str], figure: Callable[[Forecasts, str], float], spec: str
    ) -> None:
        row(f"**{title}**", [""] * len(cases))
        for name in methods:
            known = [case if name in case.ranks else None for case in cases.values()]
            row(name, [format(figure(case, name), spec) if case else "–" for case in known])

    row("", cases)
    print("|---|" + "---:|" * len(cases))
    row("Sections", [f"{len(case.later):,}" for case in cases.values()])
    rows("Later excess on the worst 5%", [*_MEASURES, PLAIN, OURS], Forecasts.excess, ",.0f")
    row("Its gain on plain EB, 95%", [case.gain_text() for case in cases.values()])
    rows("Later crashes there", ["Crashes per km", PLAIN, OURS], Forecasts.crashes, ",.0f")
    rows("Deviance of all later counts", [PLAIN, OURS], Forecasts.deviance, ".3f")
    rows("90% intervals held, worst 5%", [PLAIN, OURS], Forecasts.held, ".0%")
    rows("The same, worst 1%", [PLAIN, OURS], lambda case, name: case.held(name, 0.01), ".0%")


def main() -> None:
    data = Path(os.environ.get("BLACKSPOT_DATA", ROOT.parent / "shared" / "data"))
    if not ((data / "montana").is_dir() and (data / "brazil_rs").is_dir()):
        raise SystemExit("Set BLACKSPOT_DATA to the folder that holds montana and brazil_rs.")
    with headless_qgis():
        state, south = montana(data / "montana"), brazil(data / "brazil_rs")
        tenth = np.random.default_rng(1).binomial(state["crashes"].astype(int), 0.1)
        _print(
            {
                "Montana": Forecasts(state),
                "Montana, a tenth": Forecasts(state.assign(crashes=tenth)),
                "Brazil": Forecasts(south),
                "Brazil, fatal and serious": Forecasts(south, by_severe=True),
            }
        )


if __name__ == "__main__":
    main()
