"""Fitting a crash model to the sections' own crashes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.i18n import tr
from ...core.models.file import dump_model
from ...core.models.model import Family
from ...core.models.options import Dispersion, Exposure, Options, Rate, Selection
from .. import parameters as p
from ..algorithm import Algorithm
from ..model_parameters import (
    crash_parameter,
    exposure_parameters,
    log_model,
    prediction_fields,
    read_sources,
    with_prediction,
)

if TYPE_CHECKING:
    from ...core.layer import Layer
    from ...core.models.fitting import Fit
    from ...core.monitor import Monitor
    from ..run import Run


class FitModel(Algorithm):
    extra_packages = ("statsmodels",)

    def displayName(self) -> str:
        return tr("Fit crash model")

    def help_text(self) -> str:
        return tr(
            "Learns from your own sections how many crashes are normal for a given length, "
            "traffic and geometry, and predicts that number for each section.\n\n"
            "With nothing but the sections it fits a negative binomial model of crashes on "
            "traffic, in proportion to length and years. That is all that the ranking needs. Add "
            "terms to compare like with like, or to see what goes with more crashes.\n\n"
            "A section that lacks a value keeps its row and gets NULL. The report says whether "
            "the model can be trusted, and the model file can be applied to other roads."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("Sections or a table, with a count of crashes.")),
            crash_parameter(),
            *exposure_parameters(),
            *term_parameters(),
            *p.advanced(*method_parameters()),
            p.sink("OUTPUT", tr("Predicted sections"), tr("The sections, with their predictions.")),
            model_output(),
            p.report(tr("The equation, its tests and its charts, on one page.")),
            p.sink(
                "COEFFICIENTS",
                tr("Coefficients"),
                tr("One row a term, with its 95% interval and its meaning in words."),
                optional=True,
                by_default=False,
            ),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "K": tr("Overdispersion k"),
            "LOG_LIKELIHOOD": tr("Log-likelihood"),
            "AIC": tr("AIC"),
            "N_FITTED": tr("Sections in the fit"),
        }

    def output_fields(self) -> dict[str, str]:
        return {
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

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.models.coefficients import coefficient_table
        from ...core.reports.model_fit_report import fit_report

        layer, fit = fit_sections(run, run.read("INPUT"), run.monitor.stage(0, 0.8))
        run.write("OUTPUT", layer)
        run.write_text("MODEL", dump_model(fit.model))
        names = {"low": "ci_low", "high": "ci_high", "ratio": "rate_ratio"}
        run.write("COEFFICIENTS", coefficient_table(fit.model).rename(columns=names))
        run.write_report(lambda: fit_report(fit))
        return fit_numbers(fit)


def model_output() -> p.Parameter:
    return p.file_output(
        "MODEL",
        tr("Model file"),
        tr("The fitted model, to apply to other roads or to open in the model inspector."),
        tr("JSON files (*.json)"),
    )


def term_parameters() -> list[p.Parameter]:
    return [
        p.field(
            "TERMS",
            tr("Terms (numbers)"),
            tr("Fields that may explain crashes, such as curvature, width or junctions per km."),
            multiple=True,
        ),
        p.field(
            "CATEGORY_TERMS",
            tr("Terms (categories)"),
            tr("Fields of names or codes. Each value is compared with the commonest."),
            multiple=True,
        ),
    ]


def method_parameters() -> list[p.Parameter]:
    """The rarer parameters, for a caller to put under Advanced."""
    return [
        p.field(
            "LOG_TERMS",
            tr("Terms (logarithms)"),
            tr("Fields whose logarithm is a term. Their values must be above zero."),
            multiple=True,
        ),
        p.text(
            "BANDS",
            tr("Terms (in bands)"),
            tr(
                "A field and the rising values at which its bands start, with semicolons between "
                "fields. For example, radius_m: 800, 3200; width_m: 6.5"
            ),
        ),
        p.text(
            "INTERACTIONS",
            tr("Interactions"),
            tr(
                "Fields whose effects depend on each other, such as terrain * curv_degkm, with "
                "semicolons between them. Each field takes the form that it has as a term."
            ),
        ),
        p.field(
            "GROUP_FIELD",
            tr("Fit a separate model for each"),
            tr("A field such as the road type. Each of its values gets its own equation and k."),
        ),
        p.choice(
            "FAMILY",
            tr("Kind of model"),
            tr("Only a negative binomial model can feed the Empirical Bayes ranking."),
            [tr("Negative binomial"), tr("Poisson"), tr("Linear regression of rates")],
        ),
        p.choice(
            "DISPERSION",
            tr("Overdispersion"),
            tr("How k is found, where variance = mean + k × mean²."),
            [tr("Estimate one k"), tr("Estimate k per length (k₀ / km)"), tr("Fixed at K")],
        ),
        p.number(
            "K",
            tr("Fixed k"),
            tr("Used only when the overdispersion is fixed."),
            minimum=0,
            decimals=6,
        ),
        p.choice(
            "EXPOSURE",
            tr("Length and traffic"),
            tr("How a count model's crashes grow with length and traffic."),
            [
                tr("In proportion to length, free exponent on traffic"),
                tr("Free exponents on length and on traffic"),
                tr("Free exponent on vehicle-km"),
                tr("In proportion to vehicle-km"),
            ],
        ),
        p.choice(
            "RATE",
            tr("Rate for linear regression"),
            tr(
                "Automatic takes a field with fractions as a rate already. It divides counts by "
                "vehicle-km if it can, and else by whichever of length and years are known."
            ),
            [
                tr("Automatic"),
                tr("Crashes per million vehicle-km"),
                tr("Crashes per km and year"),
                tr("The crash field as it is"),
            ],
        ),
        *_selection_parameters(),
    ]


def _selection_parameters() -> list[p.Parameter]:
    return [
        p.choice(
            "SELECTION",
            tr("Selection of terms"),
            tr("Keeps only the terms that pass a test. Traffic and length always stay."),
            [tr("None: keep every term"), tr("Forward"), tr("Backward"), tr("Stepwise")],
        ),
        p.number(
            "P_ENTER",
            tr("p to enter"),
            tr("In forward and stepwise selection, a term enters if its p is below this."),
            default=Options.p_enter,
            minimum=0,
            maximum=1,
        ),
        p.number(
            "P_REMOVE",
            tr("p to remove"),
            tr("In backward and stepwise selection, a term leaves if its p is above this."),
            default=Options.p_remove,
            minimum=0,
            maximum=1,
        ),
        p.flag(
            "POSITIVE_ONLY",
            tr("First drop terms that correlate negatively with crashes"),
            tr("Ahmad's screen, for terms that all measure hazards."),
        ),
    ]


def fit_sections(
    run: Run, layer: Layer, monitor: Monitor, is_chained: bool = False
) -> tuple[Layer, Fit]:
    """The layer with its predictions and its model, and the fit. See `read_sources`."""
    import pandas as pd

    from ...core.models.fitting import fit_model

    sources = read_sources(run, layer, is_chained)
    fit = fit_model(layer.sections(), sources, _options(run, layer), monitor)
    log_model(fit.model, monitor)
    fields = {"predicted": fit.predicted, "k": fit.k, "residual": fit.observed - fit.predicted}
    return with_prediction(layer, pd.DataFrame(fields), fit.model, sources), fit


def fit_numbers(fit: Fit) -> dict[str, float | None]:
    """With several groups there is no one K, and the other figures are sums."""
    equations = fit.model.equations
    return {
        "K": equations[0].k if len(equations) == 1 else None,
        "LOG_LIKELIHOOD": fit.total("log_likelihood"),
        "AIC": fit.total("aic"),
        "N_FITTED": round(fit.total("sections")),
    }


def _options(run: Run, layer: Layer) -> Options:
    return Options(
        terms=tuple(run.fields("TERMS", layer)),
        log_terms=tuple(run.fields("LOG_TERMS", layer)),
        category_terms=tuple(run.fields("CATEGORY_TERMS", layer)),
        bands=run.text("BANDS"),
        interactions=run.text("INTERACTIONS"),
        group=run.field("GROUP_FIELD", layer),
        family=list(Family)[run.choice("FAMILY")],
        dispersion=Dispersion(run.choice("DISPERSION")),
        k=run.optional_number("K"),
        exposure=Exposure(run.choice("EXPOSURE")),
        rate=Rate(run.choice("RATE")),
        selection=Selection(run.choice("SELECTION")),
        p_enter=run.number("P_ENTER") if run.has("P_ENTER") else Options.p_enter,
        p_remove=run.number("P_REMOVE") if run.has("P_REMOVE") else Options.p_remove,
        positive_only=run.flag("POSITIVE_ONLY"),
    )
