"""Runs of the algorithms that appraise and evaluate treatments."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ..plan import Result, Run
from .inputs import (
    LOCATED,
    RANKED,
)


def runs(made_up: Path) -> Iterator[Run]:
    # A search that ran out of time would end differently from one run to the next.
    run = partial(Run, "appraisetreatments", INPUT=RANKED, TIME_LIMIT=60)
    yield run("examples")
    yield run("budget", BUDGET=400_000, DISCOUNT_PCT=5)
    yield run(
        "conditions",
        TREATMENTS=made_up / "treatments.csv",
        CRASHES=LOCATED,
        COST_FATAL=9e5,
        COST_SERIOUS=1e5,
        COST_SLIGHT=9e3,
        COST_DAMAGE=2e3,
        GROWTH_PCT=3,
        HORIZON=20,
    )
    yield run(
        "ties",
        INPUT=made_up / "equal_sections.csv",
        TREATMENTS=made_up / "one_treatment.csv",
        CRASH_COST=20_000,
        BUDGET=3500,
    )
    run = partial(Run, "beforeafter", INPUT=Result("fitmodel/k_per_length"))
    yield run("works_year", WORKS_YEAR_FIELD="works")
    yield run("no_trend", WORKS_YEAR_FIELD="works", TREND=2)
    run = partial(
        run,
        TREATED_FIELD="rebuilt",
        BEFORE_FIELDS=["cr_2017", "cr_2018", "cr_2019"],
        AFTER_FIELDS=["cr_2021", "cr_2022", "cr_2023"],
    )
    yield run("fields")
    run = partial(
        run,
        INPUT=made_up / "sections.csv",
        PREDICTED_BEFORE_FIELD="mean_bef",
        PREDICTED_AFTER_FIELD="mean_aft",
        K=0.33,
        YEARS_BEFORE=3,
        YEARS_AFTER=3,
    )
    yield run("own_predictions")
    yield run("always_trend", TREND=1)
