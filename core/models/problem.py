"""What is to be fitted: the response, its exposure and the candidate terms."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..checks.sections import read_crashes
from ..choices import Dispersion, Exposure, Rate, Selection
from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections
from ..settings import Fitting
from .inputs import Sources, common_years, is_fraction, read_exposure
from .model import AADT, LENGTH, SEVERE, YEARS, Family, Form, Kind, Link, Model, Response
from .predict import exposure
from .regression import is_constant
from .terms import VEHICLE_KM, Candidate, Part, Terms

# Traffic that is known for fewer sections than this, and for under half, is not worth the rest.
_FEW_COUNTS = 10


@dataclass(frozen=True, eq=False)
class Problem:
    """`outline` is the model without its equations. `exposure` turns its response into crashes."""

    outline: Model
    options: Fitting
    terms: Terms
    candidates: list[Candidate]
    observed: np.ndarray
    exposure: np.ndarray

    @property
    def k_per_length(self) -> bool:
        return self.options.dispersion is Dispersion.PER_LENGTH

    def gaps(self, candidates: list[Candidate]) -> dict[str, np.ndarray]:
        """The sections that lack each value that a fit with these candidates needs."""
        model, inputs = self.outline, self.terms.inputs
        names = [*model.exposure, *[LENGTH] * self.k_per_length, *filter(None, [model.group])]
        names += [YEARS] * model.response.is_per_year
        return {
            model.crash_field: np.isnan(self.observed),
            **{name: inputs[name].isna().to_numpy() for name in names},
            **self.terms.gaps(candidates),
        }


def pose(sections: Sections, sources: Sources, options: Fitting, monitor: Monitor) -> Problem:
    table = sections.table
    crash_field = sources.crashes or table.require(
        "crashes", tr("Join the crashes first, or give [[crash_field]].")
    )
    observed = _observed(sections, crash_field, options.family, monitor)
    known = read_exposure(sections, sources, monitor)
    options = _checked(options, known, monitor)
    terms = Terms(table, replace(sources, crashes=crash_field), known, monitor)
    candidates = terms.candidates(options)
    if options.family is Family.LINEAR:
        response = _rate(options.rate, known, observed, monitor)
    else:
        response, own = _count_exposure(options.exposure, known, candidates, monitor)
        given = [c for c in candidates if all(c.parts != each.parts for each in own)]
        candidates = [*own, *given]
    outline = Model(
        name=tr("Fitted to '{table}'").format(table=table.name),
        response=response,
        link=Link.IDENTITY if options.family is Family.LINEAR else Link.LOG,
        variables=(),
        equations=(),
        group=terms.variable(options.group_field, Kind.CATEGORY) if options.group_field else None,
        period_years=common_years(known) if response.is_per_year else None,
        crash_field=crash_field,
        crash_type=severity_names().get(crash_field.casefold(), ""),
    )
    return Problem(outline, options, terms, candidates, observed, exposure(outline, terms.inputs))


def severity_names() -> dict[str, str]:
    return {
        "n_fatal": tr("fatal crashes"),
        "n_serious": tr("serious crashes"),
        SEVERE: tr("fatal and serious crashes"),
        "n_slight": tr("slight crashes"),
        "n_damage": tr("damage-only crashes"),
    }


def _observed(sections: Sections, name: str, family: Family, monitor: Monitor) -> np.ndarray:
    table = sections.table
    observed = read_crashes(table, name, monitor)
    if not (observed > 0).any():
        raise BlackspotError(
            tr(
                "'{table}' has no crashes in the field '{name}', so there is nothing to fit. "
                "Check that the crashes were joined, and why any were rejected."
            ).format(table=table.name, name=name)
        )
    if family is Family.LINEAR:
        return observed
    advice = tr(
        "A count model needs the count of crashes in the whole period. For a rate or a yearly "
        "mean, choose linear regression."
    )
    table.refuse(name, is_fraction(observed), tr("is not a whole number"), advice)
    return observed.round()


def _checked(options: Fitting, known: pd.DataFrame, monitor: Monitor) -> Fitting:
    if options.selection is Selection.STEPWISE and options.p_remove < options.p_enter:
        monitor.warn(
            tr("[[p_remove]] is raised to [[p_enter]], or a term could leave as it entered."),
            "setting_unused",
        )
        options = replace(options, p_remove=options.p_enter)
    if options.family is not Family.NEGATIVE_BINOMIAL:
        if options.k is not None or options.dispersion is not Dispersion.CONSTANT:
            monitor.warn(
                tr("[[dispersion]] and [[k]] are ignored: only a negative binomial model has k."),
                "setting_unused",
            )
        return replace(options, dispersion=Dispersion.CONSTANT, k=None)
    if options.dispersion is Dispersion.FIXED:
        if options.k is None:
            raise BlackspotError(
                tr("[[dispersion]] says that k is fixed, so give its value as [[k]].")
            )
        return options
    if options.k is not None:
        monitor.warn(
            tr("[[k]] is ignored and k is estimated. To use it, set [[dispersion]] to fixed."),
            "setting_unused",
        )
    if options.dispersion is Dispersion.PER_LENGTH:
        _need(known, "[[dispersion]]", LENGTH)
    return replace(options, k=None)


def _need(known: pd.DataFrame, parameter: str, *names: str) -> None:
    wanted = {AADT: "[[aadt_field]]", LENGTH: "[[length_field]]", YEARS: "[[years]]"}
    for name in names:
        if name not in known:
            raise BlackspotError(
                tr(
                    "This choice of {parameter} needs '{name}', which no section has. Give "
                    "{wanted}, or choose another."
                ).format(parameter=parameter, name=name, wanted=wanted[name])
            )


def response_per(per_km: bool, known: pd.DataFrame, monitor: Monitor) -> Response:
    if LENGTH not in known:
        monitor.info(
            tr("The sections have no length, so the model is fitted as if all were equally long.")
        )
    if YEARS not in known:
        monitor.info(
            tr(
                "The years of crashes are not known, so the model predicts for the same period as "
                "the crash field. Give [[years]] if it is to be applied to other periods."
            )
        )
        return Response.PER_KM if per_km else Response.CRASHES
    return Response.PER_KM_YEAR if per_km else Response.PER_YEAR


def _rate(rate: Rate, known: pd.DataFrame, observed: np.ndarray, monitor: Monitor) -> Response:
    if rate is Rate.AS_IT_IS or (rate is Rate.AUTOMATIC and is_fraction(observed).any()):
        monitor.info(tr("The crash field is taken to be a rate already, and is fitted as it is."))
        return Response.OTHER
    if rate is Rate.PER_VEHICLE_KM or (rate is Rate.AUTOMATIC and known.shape[1] == 3):
        _need(known, "[[rate]]", AADT, LENGTH, YEARS)
        return Response.RATE
    return response_per(LENGTH in known, known, monitor)


def _count_exposure(
    choice: Exposure, known: pd.DataFrame, candidates: list[Candidate], monitor: Monitor
) -> tuple[Response, list[Candidate]]:
    """The unit that the offset gives the response, and the terms for traffic and length."""

    def logarithm(name: str) -> Candidate:
        return Candidate((Part(name, Form.LOG),), is_exposure=True)

    if choice is Exposure.VEHICLE_KM:
        _need(known, "[[exposure]]", AADT, LENGTH, YEARS)
        return Response.RATE, []
    if choice is Exposure.FREE_VEHICLE_KM:
        _need(known, "[[exposure]]", AADT, LENGTH)
        return response_per(False, known, monitor), [logarithm(VEHICLE_KM)]
    own = [logarithm(AADT)] if traffic_helps(known, monitor) else []
    is_asked_for = any(c.parts == logarithm(LENGTH).parts for c in candidates)
    if choice is Exposure.FREE_LENGTH or (is_asked_for and LENGTH in known):
        _need(known, "[[exposure]]", LENGTH)
        lengths = known[LENGTH].dropna().to_numpy()
        if np.ptp(lengths) > 0.01 * lengths.max():
            monitor.info(tr("The exponent of length is estimated, and not held at 1."))
            return response_per(False, known, monitor), [*own, logarithm(LENGTH)]
        monitor.warn(tr("The length is constant, so its exponent is held at 1."), "term_left_out")
    return response_per(LENGTH in known, known, monitor), own


def traffic_helps(known: pd.DataFrame, monitor: Monitor) -> bool:
    counts = known[AADT].dropna().to_numpy() if AADT in known else np.empty(0)
    if len(counts) >= min(_FEW_COUNTS, len(known) / 2):
        if is_constant(counts):
            text = tr(
                "The traffic is constant (AADT {aadt:,.0f}), so ln(aadt) is left out. The ranking "
                "stands, but the model will not allow for traffic on other roads."
            )
            monitor.warn(text.format(aadt=counts[0]), "term_left_out")
        return not is_constant(counts)
    reason = tr("There are no traffic counts (AADT), so the model is fitted without traffic.")
    if len(counts):
        reason = tr(
            "Only {count} of {total:,} sections have a traffic count (AADT), so the model is "
            "fitted without traffic."
        ).format(count=len(counts), total=len(known))
    cost = tr(
        "It cannot tell a dangerous section from a busy one: busy sections will rank too high and "
        "quiet ones too low. Even rough counts would help."
    )
    monitor.warn(f"{reason} {cost}", "no_traffic")
    return False
