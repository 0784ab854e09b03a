"""Fitting a crash model to the sections' own crashes."""

from __future__ import annotations

from ...core.fields import prediction_fields
from ...core.i18n import tr
from ...core.models.file import dump_model
from ...core.settings import Fitting
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.models import (
    fit_numbers,
    method_parameters,
    model_output,
)
from ..parameters.sections import exposure_parameters


class FitModel(Algorithm):
    title = tr("Fit crash model")
    help_text = tr(
        "Learns from your own sections how many crashes are normal for a given length, "
        "traffic and geometry, and predicts that number for each section.\n\n"
        "With nothing but the sections it fits a negative binomial model of crashes on "
        "traffic, in proportion to length and years. That is all that the ranking needs. Add "
        "terms to compare like with like, or to see what goes with more crashes.\n\n"
        "A section that lacks a value keeps its row and gets NULL. The report says whether "
        "the model can be trusted, and the model file can be applied to other roads."
    )
    extra_packages = ("statsmodels",)
    number_outputs = {
        "K": tr("Overdispersion k"),
        "LOG_LIKELIHOOD": tr("Log-likelihood"),
        "AIC": tr("AIC"),
        "N_FITTED": tr("Sections in the fit"),
    }
    output_fields = {
        **{name: prediction_fields()[name] for name in ("predicted", "k", "residual")},
        "term": tr("Term"),
        "estimate": tr("Estimate"),
        "std_err": tr("Standard error"),
        "p_value": tr("p value"),
        "ci_low": tr("Estimate, 95% low"),
        "ci_high": tr("Estimate, 95% high"),
        "rate_ratio": tr("Crash rate ratio"),
        "ratio_low": tr("Crash rate ratio, 95% low"),
        "ratio_high": tr("Crash rate ratio, 95% high"),
        "vif": tr("Variance inflation factor"),
        "meaning": tr("Meaning"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections")).help("Sections or a table, with a count of crashes."),
            *exposure_parameters(),
            p.fields("TERMS", tr("Terms (numbers)")).help(
                "Fields that may explain crashes, such as curvature, width or junctions per km."
            ),
            p.fields("CATEGORY_TERMS", tr("Terms (categories)")).help(
                "Fields of names or codes. Each value is compared with the commonest."
            ),
            *p.advanced(*method_parameters()),
            p.sink("OUTPUT", tr("Predicted sections")).help(
                "The sections, with their predictions."
            ),
            model_output(),
            p.report().help("The equation, its tests and its charts, on one page."),
            p.extra_sink("COEFFICIENTS", tr("Coefficients")).help(
                "One row a term, with its 95% interval and its meaning in words."
            ),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.reports.model_fit_report import fit_report
        from ...core.steps.fit_model import coefficients, fit_sections

        sections, fit = fit_sections(
            run.read("INPUT"), run.settings(Fitting), run.monitor.stage(0, 0.8)
        )
        run.write_result("OUTPUT", sections)
        run.write_text("MODEL", dump_model(fit.model))
        run.write("COEFFICIENTS", coefficients(fit))
        run.write_report(lambda: fit_report(fit))
        return fit_numbers(fit)
