from dataclasses import replace

import pandas as pd
from pytest import approx

from blackspot.core.choices import Trend
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.steps.evaluate_treatment import Evaluating, evaluate_treatment

SETTINGS = Evaluating(years_before=2, years_after=1, k=0.25)
COUNTS = pd.DataFrame({"before": [12], "after": [3]})
MODELLED = Layer("sites", COUNTS.assign(pred_bef=4.0, pred_aft=2.0))


def test_one_site_by_hand():
    monitor = Monitor()
    row = evaluate_treatment(MODELLED, SETTINGS, monitor).sections.frame.iloc[0]
    # w = 0.5, so E = 8, π = 4 and Var(π) = 1.
    assert row[["naive_aft", "exp_bef", "exp_aft", "saved"]].tolist() == approx([6, 8, 4, 1])
    assert row["ba_cmf"] == approx(3 / 4 / (1 + 1 / 16))
    assert monitor.findings == []


def test_a_trend_needs_untreated_sections():
    monitor = Monitor()
    evaluate_treatment(MODELLED, replace(SETTINGS, trend=Trend.ALWAYS), monitor)
    assert [one.code for one in monitor.verdict().doubts] == ["no_comparison"]


def test_counts_alone_need_care():
    monitor = Monitor()
    found = evaluate_treatment(
        Layer("sites", COUNTS), replace(SETTINGS, trend=Trend.NEVER), monitor
    )
    assert found.evaluation.methods.index.tolist() == ["naive"]
    assert [one.code for one in monitor.verdict().doubts] == ["no_model"]
