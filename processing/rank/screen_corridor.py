"""The whole job in one dialog: from roads and crashes to a ranked map and a report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm
from ..corridor_model import (
    check_model_choice,
    model_parameters,
    predict_crashes,
    road_fields_wanted,
    wants_curves,
)
from ..model.fit_model import model_output
from ..prepare.attach_geometry import AttachGeometry, attach_geometry, geometry_parameters
from ..prepare.attach_inventory import attach_inventory, inventory_parameters
from ..prepare.join_crashes import Join, crash_outputs, crash_parameters, join_crashes
from ..prepare.segment_routes import (
    cutting_parameters,
    problems_parameter,
    road_parameters,
    segment_routes,
)
from .empirical_bayes import rank_sections, top_parameter

if TYPE_CHECKING:
    from ...core.layer import Layer
    from ...core.monitor import Monitor
    from ..run import Run

_USUAL = (
    *("INPUT", "CRASHES", "ROUTE_FIELD", "AADT_FIELD", "POSTS", "POST_FIELD", "UNIT"),
    *("CRASH_ROUTE_FIELD", "CHAINAGE_FIELD", "X_FIELD", "Y_FIELD", "XY_CRS"),
    *("DATE_FIELD", "YEARS", "SEVERITY_FIELD", "ID_FIELD", "LENGTH", "MODEL_SOURCE", "TERMS"),
)
_INVENTORY = "INVENTORY_"
# Fitting curves takes longer than all the other steps together.
_CURVES_UNASKED_UP_TO_KM = 1_000


class ScreenCorridor(Algorithm):
    def displayName(self) -> str:
        return tr("Screen corridor (all steps)")

    def tags(self) -> list[str]:
        return tr("blackspot,black spot,hot spot,accident,crash,road safety,ranking").split(",")

    def help_text(self) -> str:
        return tr(
            "From roads and crashes to a ranked map and a report, in one run. Start here.\n\n"
            "Only the roads and the crashes are required. Fields with usual names, such as "
            "route, aadt, date, latitude and longitude, are found without being chosen, and the "
            "log says which were used.\n\n"
            "It cuts the routes into sections, measures their geometry, joins the crashes, "
            "predicts how many are normal for each section, and ranks the sections by their "
            "excess, by Empirical Bayes. Rank 1 is the worst.\n\n"
            "With no traffic counts it still ranks, but busy sections then come out worse than "
            "they are. Read the report's list of what was left out before relying on the result."
        )

    def parameters(self) -> list[p.Parameter]:
        inputs = [
            *road_parameters(),
            p.unit(tr("The unit of all chainage: of posts, roads, crashes and inventory.")),
            *cutting_parameters(),
            *crash_parameters(),
            *geometry_parameters(),
            p.flag(
                "WITH_CURVES",
                tr("Measure curves and sight distance on any network"),
                tr("That is slow, so beyond 1,000 km it is done only if the model needs them."),
            ),
            *inventory_parameters(_INVENTORY),
            *model_parameters(),
            top_parameter(),
        ]
        rarer = {parameter.name(): parameter for parameter in inputs}
        usual = [rarer.pop(name) for name in _USUAL]
        return [
            *usual,
            *p.advanced(*rarer.values()),
            p.sink("OUTPUT", tr("Ranked sections"), tr("Every step's fields."), p.LINES),
            p.report(tr("One page: the worst sections, a map, what was left out, and the model.")),
            model_output(),
            *crash_outputs(),
            problems_parameter(by_default=False),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "N_SECTIONS": tr("Sections"),
            "LENGTH_KM": tr("Length of all sections in km"),
            "N_PROBLEMS": tr("Problems found in the roads"),
            "N_READ": tr("Crashes read"),
            "N_MATCHED": tr("Crashes matched"),
            "N_REJECTED": tr("Crashes rejected"),
            "YEARS": tr("Years in the study period"),
            "K": tr("Overdispersion k of a fitted model"),
            "LOG_LIKELIHOOD": tr("Log-likelihood of a fitted model"),
            "AIC": tr("AIC of a fitted model"),
            "CALIBRATION": tr("Calibration factor of a model that was not fitted here"),
            "N_HAZARDOUS": tr("Hazardous sections"),
            "N_RANKED": tr("Sections ranked"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.crashes.counting import rejection_reasons
        from ...core.reports.corridor import corridor_report
        from ..styles.points import style_problems
        from ..styles.ranking import style_ranking

        monitor = run.monitor
        check_model_choice(run)
        roads = run.read("INPUT")
        layer, problems, numbers = segment_routes(
            run, roads, monitor.stage(0.05, 0.25), *road_fields_wanted(run, roads)
        )
        del roads
        if run.has("INVENTORY"):
            layer = attach_inventory(run, layer, monitor.stage(0.25, 0.3), _INVENTORY)[0]
        join = join_crashes(run, layer, monitor.stage(0.3, 0.55))
        _check_matches(join)
        layer = _with_geometry(run, join.sections, numbers["LENGTH_KM"], monitor.stage(0.55, 0.7))
        prediction = predict_crashes(run, layer, monitor.stage(0.7, 0.8))
        layer, ranked = rank_sections(run, prediction.layer, monitor.stage(0.8, 0.9))
        layer = _with_patterns(run, layer, join, monitor.stage(0.9, 0.92))

        run.write("OUTPUT", layer, style_ranking)
        run.write("PROBLEMS", problems, style_problems)
        join.write_crashes(run)
        if run.wants("REPORT"):
            report = corridor_report(
                layer.sections(),
                top=run.integer("TOP"),
                period=join.period.text,
                reasons=rejection_reasons(join.placing, join.max_distance_m),
                problems=problems.frame,
                log=[note.text for note in monitor.notes if not note.is_warning],
                add_model=prediction.add_to_report,
            )
            run.write_report(lambda: report)
        numbers = {**numbers, **join.numbers, **prediction.numbers, **ranked}
        return {name: numbers.get(name) for name in self.number_outputs()}


def _check_matches(join: Join) -> None:
    from ...core.crashes.counting import main_cause

    if join.numbers["N_MATCHED"] == 0:
        raise BlackspotError(
            tr("No crash of '{table}' is on the roads, so there is nothing to rank. {why}").format(
                table=join.table.name, why=main_cause(join.placing, join.max_distance_m)
            )
        )


def _with_patterns(run: Run, layer: Layer, join: Join, monitor: Monitor) -> Layer:
    from ...core.crashes.patterns import section_patterns

    rank, top = layer.numbers("rank"), run.integer("TOP")
    texts = section_patterns(join.crashes, join.fields, join.placing.section, rank, top, monitor)
    return layer.with_fields(texts.to_frame("pattern"))


def _with_geometry(run: Run, layer: Layer, length_km: float, monitor: Monitor) -> Layer:
    with_curves = run.flag("WITH_CURVES") or length_km <= _CURVES_UNASKED_UP_TO_KM
    with_curves = with_curves or wants_curves(run)
    if not with_curves:
        monitor.info(tr("Curves and sight distance were not measured. WITH_CURVES adds them."))
    measured = attach_geometry(run, layer, monitor, with_curves)
    # A surveyed value is better than an estimate from the line, and any value better than none.
    surveyed = [run.text("PREFIX") + name for name in run.texts("FIELDS")]
    kept = [
        name
        for name in AttachGeometry().output_fields()
        if name in layer.frame
        and name in measured.frame
        and layer.frame[name].notna().any()
        and (name in surveyed or measured.frame[name].isna().all())
    ]
    if kept:
        monitor.info(
            tr("Your own {names} stay, in place of estimates.").format(names=", ".join(kept))
        )
        measured = measured.without(kept).with_fields(layer.frame[kept])
    return measured
