"""Fitting a crash model to sections. docs/methods/models.md gives the method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..choices import Selection
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections
from ..settings import Fitting
from . import diagnostics
from .calibration import check, finite
from .influence import influential_rows
from .inputs import Sources, levels_of, warn_of_gaps, years_of
from .model import LENGTH, Equation, Family, Model, Response, Term
from .predict import covariates, predict, values_of
from .problem import Problem, pose
from .regression import Regression, Sample, Unfit, is_constant, p_values
from .selection import Step, explain, select, sound_fit
from .terms import Candidate, Column, matrix

MOST_GROUPS = 500


@dataclass(frozen=True, eq=False)
class Workings:
    """The tables behind one equation. `alone` and `conditions` are a linear regression's."""

    steps: Sequence[Step]
    deviance: pd.DataFrame
    alone: pd.DataFrame | None
    conditions: pd.DataFrame | None


@dataclass(frozen=True, eq=False)
class Fit:
    """`workings` follow the model's equations. The arrays have NaN where nothing is known."""

    model: Model
    workings: Sequence[Workings]
    observed: np.ndarray
    predicted: np.ndarray
    k: np.ndarray

    def total(self, statistic: str) -> float:
        return sum(e.statistics.get(statistic, np.nan) for e in self.model.equations)


def fit_model(sections: Sections, sources: Sources, options: Fitting, monitor: Monitor) -> Fit:
    problem = pose(sections, sources, options, monitor)
    inputs, groups = problem.terms.inputs, _groups(problem, _road_order(sections))
    fitted = []
    for position, (group, rows) in enumerate(groups.items()):
        stage = monitor.stage(position / len(groups), (position + 1) / len(groups))
        if group is None:
            fitted.append(_fit_equation(problem, rows, None, stage))
            continue
        stage = replace(stage, prefix=f"{problem.outline.group} = {group}: ")
        try:
            fitted.append(_fit_equation(problem, rows, group, stage))
        except BlackspotError as error:
            text = tr("No model, so its {count:,} sections have no prediction. {reason}")
            stage.warn(text.format(count=len(rows), reason=error), "unpredicted", sections=rows)
    if not fitted:
        raise BlackspotError(
            tr("No group of '{name}' could be fitted. Choose a field with larger groups.").format(
                name=options.group_field
            )
        )
    model = _with_equations(problem, tuple(equation for equation, _ in fitted))
    prediction = predict(model, inputs)
    _warn_of_gaps(problem, model, prediction.total, monitor)
    along = covariates(model, inputs)
    found = check(
        sections.table.name,
        problem.observed,
        prediction.total,
        along,
        False,
        years=years_of(inputs),
    )
    workings = [each for _, each in fitted]
    return Fit(
        replace(model, check=found), workings, problem.observed, prediction.total, prediction.k
    )


def _road_order(sections: Sections) -> np.ndarray:
    """By route and chainage where the sections state them, and otherwise as they come."""
    route = pd.factorize(sections.route, sort=sections.has_chainage)[0]
    start = sections.limits_km[0] if sections.has_chainage else np.arange(len(sections))
    return np.lexsort((start, route))


def _groups(problem: Problem, order: np.ndarray) -> dict[str | None, np.ndarray]:
    name = problem.outline.group
    if name is None:
        return {None: order}
    column = problem.terms.inputs[name]
    levels, texts = sorted(levels_of(column)), column.to_numpy(dtype=object)[order]
    if not 0 < len(levels) <= MOST_GROUPS:
        raise BlackspotError(
            tr(
                "[[group_field]] '{name}' has {count:,} different values, and must have from 1 to "
                "{most}. Choose a field such as the road type."
            ).format(name=name, count=len(levels), most=MOST_GROUPS)
        )
    return {level: order[texts == level] for level in levels}


def _fit_equation(
    problem: Problem, group_rows: np.ndarray, group: str | None, monitor: Monitor
) -> tuple[Equation, Workings]:
    options, terms = problem.options, problem.terms
    is_strict = group is None and options.selection is Selection.NONE
    candidates = _with_values(problem, group_rows, is_strict, monitor)
    rows = _usable(problem, group_rows, candidates, monitor)
    sample, columns = _sample(problem, rows, monitor), terms.columns(candidates, rows)
    is_linear = options.family is Family.LINEAR
    alone = diagnostics.one_at_a_time(sample, columns) if is_linear else None
    chosen, steps = select(sample, columns, options)
    for step in steps:
        monitor.info(f"{step.action}: {step.term}")
    if chosen != candidates:
        # Sections that lacked only a term that was not chosen can now take part.
        rows = _usable(problem, group_rows, chosen, Monitor())
        sample, columns = _sample(problem, rows, monitor), terms.columns(chosen, rows)
    monitor.progress(0.3)
    fit, columns = sound_fit(sample, columns, is_strict)
    _warn_of_influence(problem, sample, columns, fit, rows)
    monitor.progress(0.5)
    if sample.estimates_k and fit.k == 0:
        monitor.warn(
            tr(
                "The crashes vary no more than chance allows (no overdispersion), so a Poisson "
                "model is fitted and k is 0. Empirical Bayes then takes the prediction as the "
                "truth and has nothing to rank. More years or more road may show real differences."
            ),
            "little_spread",
        )
    try:
        equation = _equation(problem, sample, columns, fit, rows)
        deviance = diagnostics.deviance_table(sample, columns, fit)
    except Unfit as unfit:
        raise BlackspotError(explain(unfit, columns, len(rows))) from unfit
    conditions = _condition_table(columns) if is_linear and columns else None
    return replace(equation, group=group), Workings(steps, deviance, alone, conditions)


def _with_values(
    problem: Problem, rows: np.ndarray, is_strict: bool, monitor: Monitor
) -> list[Candidate]:
    """The candidates, less those that no section has a value for."""
    kept = []
    for candidate in problem.candidates:
        if not any(gap[rows].all() for gap in problem.terms.gaps([candidate]).values()):
            kept.append(candidate)
            continue
        text = tr("No section of '{table}' has a usable value for the term '{name}'.").format(
            table=problem.terms.table.name, name=candidate.name
        )
        if is_strict and not candidate.is_exposure:
            raise BlackspotError(f"{text} {tr('Fill the field, or leave the term out.')}")
        monitor.warn(f"{text} {tr('It is left out.')}", "term_left_out")
    return kept


def _usable(
    problem: Problem, rows: np.ndarray, candidates: list[Candidate], monitor: Monitor
) -> np.ndarray:
    gaps = problem.gaps(candidates)
    usable = rows[~np.any(list(gaps.values()), axis=0)[rows]]
    if not problem.observed[usable].any():
        text = tr("No section has both a crash and every value that the model needs.")
        if lacking := [name for name, gap in gaps.items() if gap[rows].any()]:
            text += " " + tr("Fill in, or leave out: {names}.").format(names=listing(lacking))
        raise BlackspotError(text)
    if problem.options.family is Family.LINEAR:
        return usable
    # Such a level's coefficient is minus infinity, and its sections then say nothing of the rest.
    for name in problem.terms.categories(candidates):
        texts = problem.terms.inputs[name].iloc[usable]
        is_barren = ~texts.isin(texts[problem.observed[usable] > 0]).to_numpy()
        if is_barren.any():
            text = tr(
                "No crash happened where '{name}' is {levels}, so nothing can be predicted for "
                "those {count:,} sections. Merge that value with another to include them."
            )
            levels = listing(f"'{level}'" for level in levels_of(texts[is_barren]))
            monitor.warn(
                text.format(name=name, levels=levels, count=is_barren.sum()),
                "unpredicted",
                sections=usable[is_barren],
            )
            usable = usable[~is_barren]
    return usable


def _sample(problem: Problem, rows: np.ndarray, monitor: Monitor) -> Sample:
    family, observed = problem.options.family, problem.observed[rows]
    if family is Family.LINEAR:
        rate = observed / problem.exposure[rows]
        if is_constant(rate):
            raise BlackspotError(tr("Every section has the same rate, so none can be explained."))
        return Sample(family, rate, np.zeros(len(rows)), monitor=monitor)
    lengths = problem.terms.inputs[LENGTH].to_numpy()[rows] if problem.k_per_length else None
    offset = np.log(problem.exposure[rows])
    return Sample(family, observed, offset, problem.options.k, lengths, monitor)


def _warn_of_influence(
    problem: Problem, sample: Sample, columns: list[Column], fit: Regression, rows: np.ndarray
) -> None:
    text = tr(
        "'{table}': a few extreme values of {term} move its coefficient from {without:.3g} to "
        "{estimate:.3g}, and so every prediction. Check rows {rows} for slips and for codes that "
        "mean unknown. If they are right, use the term's logarithm or bands."
    )
    table = problem.terms.table
    for found in influential_rows(sample, matrix(columns, len(rows)), fit):
        sections = np.sort(rows[found.rows])
        message = text.format(
            table=table.name,
            term=columns[found.column].name,
            without=found.estimate,
            estimate=fit.estimates[found.column + 1],
            rows=listing(table.row_id(sections)),
        )
        ids = table.row_id(sections)
        sample.monitor.warn(message, "few_rows_decide", rows=ids, sections=sections)


def _equation(
    problem: Problem, sample: Sample, columns: list[Column], fit: Regression, rows: np.ndarray
) -> Equation:
    values, is_linear = matrix(columns, len(rows)), sample.family is Family.LINEAR
    to_total = problem.exposure[rows] if is_linear else 1.0
    statistics = diagnostics.fit_statistics(sample, values, fit)
    sample.monitor.progress(0.7)
    statistics.update(diagnostics.cross_validate(sample, values, fit, to_total))
    if problem.outline.response is not Response.OTHER:
        statistics["crashes"] = problem.observed[rows].sum()
    figures = np.column_stack([fit.estimates, fit.std_errs, p_values(sample, fit)]).tolist()
    inflation = diagnostics.inflation_factors(values).tolist()
    terms = [Term("intercept", figures[0][0], (), *figures[0][1:])]
    for column, (estimate, error, p), vif in zip(columns, figures[1:], inflation):
        terms.append(Term(column.name, estimate, column.factors, error, p, vif))
    equation = Equation(
        terms=tuple(terms),
        family=sample.family if is_linear or fit.k else Family.POISSON,
        k=None if is_linear else fit.k,
        k_per_length=problem.k_per_length and fit.k > 0,
        levels=problem.terms.levels([column.candidate for column in columns], rows),
        statistics=finite(statistics),
    )
    inputs, ranges = problem.terms.inputs.iloc[rows], {}
    for name in equation.variables:
        if name not in equation.levels:
            seen = values_of(problem.terms.variables[name], inputs)
            seen = seen[np.isfinite(seen)]
            ranges[name] = (float(seen.min()), float(seen.max()))
    return replace(equation, ranges=ranges)


def _condition_table(columns: Sequence[Column]) -> pd.DataFrame:
    indices, shares = diagnostics.condition_indices(matrix(columns, len(columns[0].values)))
    names = np.array(["intercept", *(column.name for column in columns)])
    return pd.DataFrame({"index": indices, "terms": [", ".join(names[s > 0.5]) for s in shares]})


def _with_equations(problem: Problem, equations: tuple[Equation, ...]) -> Model:
    known = problem.terms.variables
    model = replace(problem.outline, equations=equations, variables=tuple(known.values()))
    used = [name for equation in equations for name in equation.variables]
    names = dict.fromkeys([*used, *model.inputs, *model.exposure])
    # The length is listed even where it plays no part, for the ranking to find its field.
    names.update(dict.fromkeys([LENGTH] if LENGTH in known else []))
    return replace(model, variables=tuple(known[name] for name in names))


def _warn_of_gaps(problem: Problem, model: Model, predicted: np.ndarray, monitor: Monitor) -> None:
    table, unpredicted = problem.terms.table, np.isnan(predicted)
    used = {name for equation in model.equations for name in equation.variables}
    chosen = [c for c in problem.candidates if all(part.variable in used for part in c.parts)]
    gaps = problem.gaps(chosen)
    uncounted = gaps.pop(model.crash_field)
    fate = tr("They are left out of the fit, and their prediction is NULL.")
    warn_of_gaps(table, {name: gap & unpredicted for name, gap in gaps.items()}, fate, monitor)
    fate = tr("They are left out of the fit, and their residual is NULL.")
    warn_of_gaps(table, {model.crash_field: uncounted}, fate, monitor)
    if (predicted < 0).any():
        text = tr("The straight line predicts less than nothing for {count:,} sections.")
        monitor.warn(
            text.format(count=(predicted < 0).sum()), "extrapolated", sections=predicted < 0
        )
