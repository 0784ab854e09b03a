"""Fitting and its reports without QGIS, so that the oldest and newest libraries run them too."""

import pandas as pd
import pytest

from blackspot.core.checks.findings import Verdict
from blackspot.core.choices import Selection
from blackspot.core.models.applying import apply_model
from blackspot.core.models.fitting import fit_model
from blackspot.core.models.inputs import Sources
from blackspot.core.models.model import Family
from blackspot.core.models.verdict import model_findings
from blackspot.core.monitor import Monitor
from blackspot.core.reports.model_fit_report import fit_report
from blackspot.core.reports.model_transfer_report import transfer_report
from blackspot.core.routes.sections import Sections
from blackspot.core.settings import Applying, Fitting
from blackspot.core.tables.table import Table


def sections_of(path):
    return Sections(Table(path.name, pd.read_csv(path)))


def estimates(fit):
    return {term.name: term.estimate for term in fit.model.equations[0].terms}


def test_a_negative_binomial_fit_equals_rs_and_is_reported(published):
    sections, sources = sections_of(published("tigray_speed.csv")), Sources("crashes")
    fit = fit_model(sections, sources, Fitting(terms=("spot_speed_kmh",)), Monitor())
    found = [*estimates(fit).values(), fit.model.equations[0].k, fit.total("log_likelihood")]
    assert found == pytest.approx([-3.96585, 0.060648, 0.082069, -45.94537], abs=1e-5)
    assert "<img" in fit_report(fit).html(Verdict())
    applied = apply_model(fit.model, sections, sources, Applying(calibrate=True), Monitor())
    assert applied.prediction.total.sum() == pytest.approx(87)
    assert "<img" in transfer_report(applied, "speeds").html(Verdict())


def test_stepwise_regression_gives_jacobss_kenyan_model(published):
    sections = sections_of(published("jacobs_kenya.csv"))
    terms = tuple(sections.table.frame.columns[2:])
    options = Fitting(terms=terms, family=Family.LINEAR, selection=Selection.STEPWISE)
    fit = fit_model(sections, Sources("injury_crashes_per_mvkm"), options, Monitor())
    assert sorted(estimates(fit).values()) == pytest.approx([0.01757, 1.02153, 1.44727], abs=1e-5)
    assert "<img" in fit_report(fit).html(Verdict())


def test_the_report_gives_its_doubt_once(published):
    fit = fit_model(
        sections_of(published("tigray_speed.csv")), Sources("crashes"), Fitting(), Monitor()
    )
    assert fit_report(fit).html(Verdict.of(model_findings(fit.model))).count("with care") == 1
