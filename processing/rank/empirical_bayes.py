"""Ranking sections by their potential for improvement."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.reports.bands import DEFAULT_TOP
from .. import parameters as p
from ..algorithm import Algorithm
from ..model_parameters import is_of_one_crash

if TYPE_CHECKING:
    import numpy as np

    from ...core.layer import Layer
    from ...core.monitor import Monitor
    from ..run import Run


class EmpiricalBayes(Algorithm):
    def displayName(self) -> str:
        return tr("Rank sections (Empirical Bayes)")

    def help_text(self) -> str:
        return tr(
            "Ranks sections by how many more crashes they can be expected to have than similar "
            "road, and says how sure each rank is.\n\n"
            "A few years of crashes are partly luck, so each section's count is blended with the "
            "model's prediction. The blend less the prediction is the potential for improvement "
            "(PFI). Rank 1 has the highest PFI per km and year.\n\n"
            "Run it on the result of fitting or applying a model, or on your own table of crashes "
            "and predictions for the same period. The intervals are 90% intervals, and take the "
            "model as right."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("Sections with crashes and predicted crashes.")),
            top_parameter(),
            *p.advanced(
                p.field(
                    "CRASH_FIELD",
                    tr("Observed crashes"),
                    tr("The count in the study period. If empty, the model's field or 'crashes'."),
                ),
                p.field(
                    "PREDICTED_FIELD",
                    tr("Predicted crashes"),
                    tr("The prediction for the whole period, not a year. If empty, 'predicted'."),
                ),
                p.field(
                    "K_FIELD",
                    tr("Overdispersion field"),
                    tr("Each section's k, where variance = mean + k × mean². If empty, 'k'."),
                ),
                p.number(
                    "K",
                    tr("Overdispersion k"),
                    tr("One k for all sections, in place of the field 'k'."),
                    minimum=0,
                    decimals=6,
                ),
                p.field(
                    "LENGTH_FIELD",
                    tr("Length in km"),
                    tr("If empty, the model's field, 'length_km' or the length of the lines."),
                ),
                p.number(
                    "YEARS",
                    tr("Years of crashes"),
                    tr("The length of the study period. If empty, the earlier steps' period."),
                    minimum=0.01,
                ),
            ),
            p.sink("OUTPUT", tr("Ranked sections"), tr("The sections, with the ranking's fields.")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {"N_HAZARDOUS": tr("Hazardous sections"), "N_RANKED": tr("Sections ranked")}

    def output_fields(self) -> dict[str, str]:
        return {
            "eb_weight": tr("Weight given to the model"),
            "expected": tr("Expected crashes"),
            "pfi": tr("Excess crashes (PFI)"),
            "pfi_km_yr": tr("Excess crashes per km and year"),
            "pfi_lo": tr("Excess crashes, 90% low"),
            "pfi_hi": tr("Excess crashes, 90% high"),
            "p_excess": tr("Chance of any excess"),
            "hazardous": tr("Hazardous (1 = yes)"),
            "rank": tr("Rank (1 = worst)"),
            "rank_lo": tr("Rank, 90% from"),
            "rank_hi": tr("Rank, 90% to"),
            "p_top": tr("Chance of being among the worst"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        from ..styles.ranking import style_ranking

        layer, numbers = rank_sections(run, run.read("INPUT"), run.monitor, _given_k(run))
        run.write("OUTPUT", layer, style_ranking)
        return numbers


def top_parameter() -> p.Parameter:
    return p.number(
        "TOP",
        tr("How many sections count as the worst"),
        tr("These are labelled on the map, and 'p_top' is the chance of being one of them."),
        default=DEFAULT_TOP,
        minimum=1,
        decimals=0,
    )


def rank_sections(
    run: Run, layer: Layer, monitor: Monitor, k: float | None = None
) -> tuple[Layer, dict[str, int]]:
    """The layer with the ranking's fields and the property `top`, and the number outputs.

    `k` replaces the sections' own. It is not read from `run`, where K may be the model's.
    """
    from ...core.models.inputs import is_fraction
    from ...core.screening.empirical_bayes import screen
    from ..section_fields import read_years, stored_model

    model = stored_model(layer)
    if model.get("family") == "linear":
        raise BlackspotError(
            tr(
                "The predictions in '{table}' come from a linear model, which cannot feed "
                "Empirical Bayes: it has no overdispersion k to weigh them by, and can predict "
                "fewer than no crashes. Fit a negative binomial model instead."
            ).format(table=layer.name)
        )
    observed, predicted, dispersion = _counts(run, layer, model, k)
    sections = layer.sections()
    length_field = _field(run, "LENGTH_FIELD", layer, model.get("length_field"), "length_km")
    length_km = layer.amounts(length_field) if length_field else sections.length_km
    years = read_years(run, layer)
    if length_km is None:
        monitor.info(tr("The sections have no length, so they are ranked by PFI."))
    elif years is None:
        monitor.warn(
            tr(
                "The years of crashes are unknown, so 'pfi_km_yr' is empty and the sections are "
                "ranked by PFI per km, which gives the same order. Give YEARS to fill it."
            )
        )
    if is_fraction(observed).any():
        monitor.warn(
            tr(
                "Some crash counts are not whole numbers. Empirical Bayes needs the count of the "
                "whole period; with yearly means or rates its weights and intervals are wrong."
            )
        )
    top = run.integer("TOP") if run.has("TOP") else DEFAULT_TOP
    fields = screen(sections, observed, predicted, dispersion, length_km, years, top, monitor)
    _check_totals(observed, predicted, monitor)
    numbers = {"N_HAZARDOUS": fields["hazardous"].sum(), "N_RANKED": fields["rank"].count()}
    monitor.info(
        tr("Sections ranked: {N_RANKED:,}. Hazardous (PFI above 0): {N_HAZARDOUS:,}.").format(
            **numbers
        )
    )
    return layer.with_fields(fields).with_properties(top=str(top)), numbers


def _given_k(run: Run) -> float | None:
    if run.has("K") and run.has("K_FIELD"):
        run.monitor.warn(tr("Both K_FIELD and K were given. The field is used."))
        return None
    return run.optional_number("K")


def _counts(
    run: Run, layer: Layer, model: dict[str, Any], k: float | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Observed crashes, predicted crashes and k."""
    import numpy as np

    crash_field = _field(run, "CRASH_FIELD", layer, model.get("crash_field"), "crashes", "observed")
    names = [
        crash_field or layer.require("crashes", tr("Join the crashes first, or give CRASH_FIELD.")),
        run.field("PREDICTED_FIELD", layer, "predicted")
        or layer.require("predicted", tr("Fit or apply a model first, or give PREDICTED_FIELD.")),
    ]
    if is_of_one_crash(layer, names[1]):
        return layer.amounts(names[0]), *np.full((2, len(layer)), np.nan)
    if k is None:
        names.append(
            run.field("K_FIELD", layer, "k")
            or layer.require("k", tr("Fit a negative binomial model, or give K_FIELD or K."))
        )
    columns = [layer.amounts(name) for name in names]
    for name, values in zip(names, columns):
        if np.isnan(values).all():
            raise BlackspotError(
                tr(
                    "'{table}', field '{name}' is empty in every row. Empirical Bayes needs "
                    "crash counts, and the predictions and k of a negative binomial model; a "
                    "linear model has no k."
                ).format(table=layer.name, name=name)
            )
    return columns[0], columns[1], columns[2] if k is None else np.full(len(layer), k)


def _field(run: Run, name: str, layer: Layer, modelled: object, *usual: str) -> str | None:
    """The field that the user names, else the one the model was given, else a usual one."""
    if not run.has(name) and isinstance(modelled, str) and layer.find(modelled):
        return layer.find(modelled)
    return run.field(name, layer, *usual)


def _check_totals(observed: np.ndarray, predicted: np.ndarray, monitor: Monitor) -> None:
    """A prediction for one year, or for another country, makes nearly every section look bad."""
    both = observed + predicted >= 0
    seen, foreseen = observed[both].sum(), predicted[both].sum()
    if max(seen, foreseen) >= 30 and not 2 / 3 * foreseen <= seen <= 3 / 2 * foreseen:
        monitor.warn(
            tr(
                "The sections had {seen:,.0f} crashes in all, but {foreseen:,.0f} are predicted. "
                "Check that both cover the same years, and that the model is calibrated to "
                "these roads."
            ).format(seen=seen, foreseen=foreseen)
        )
