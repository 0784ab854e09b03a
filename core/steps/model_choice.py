"""The choice of model in a whole screening, and what the earlier steps must make for it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..checks import kinds
from ..choices import Facility, ModelSource
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..models.hsm.conditions import CONDITIONS
from ..models.model import Family, Kind, Model
from ..monitor import Monitor
from ..packages import missing_package_message
from ..settings import Fitting, Screening
from ..tables.numbers import parse_numbers
from .rank_like_with_like import require_benchmark

_CURVE_FIELDS = "n_hcurves min_radius avg_radius curve_pct n_vcurves n_grades sight_m sight_min"


@dataclass(frozen=True)
class ModelChoice:
    """The fields that the model reads as `numbers`, as `categories`, or as whichever they hold."""

    source: ModelSource
    saved: Model | None
    reads_curves: bool
    numbers: Sequence[str] = ()
    categories: Sequence[str] = ()
    others: Sequence[str] = ()

    def road_fields(self, roads: Layer) -> tuple[list[str], list[str]]:
        """Those that the roads have: the ones to average over a section, and the categories."""
        numbers, categories, others = (
            list(dict.fromkeys(filter(None, map(roads.find, names))))
            for names in (self.numbers, self.categories, self.others)
        )
        for name in others:
            if name not in (*numbers, *categories):
                is_text = parse_numbers(roads.frame[name]).unreadable.any()
                (categories if is_text else numbers).append(name)
        return numbers, categories


def choose_model(settings: Screening, saved: Model | None, monitor: Monitor) -> ModelChoice:
    """Refuses at once what would otherwise fail after the slow steps."""
    source, fitting = settings.model_source, settings.fitting
    if source is ModelSource.MANUAL and saved is not None:
        raise BlackspotError(tr("Choose the Highway Safety Manual or [[saved_model]], not both."))
    if source is ModelSource.SAVED and saved is None:
        raise BlackspotError(tr("Choose the saved model file ([[saved_model]])."))
    if source is ModelSource.FITTED and saved is None:
        return _fitted(fitting)
    if fitting.terms or fitting.log_terms or fitting.category_terms or fitting.group_field:
        monitor.warn(
            tr("Terms apply only to a fitted model ([[model_source]]), and are not used."),
            "setting_unused",
        )
        monitor.attribute(kinds.MODEL)
    if source is ModelSource.LIKE_WITH_LIKE:
        require_benchmark(saved)
        return replace(_saved(saved), source=source) if saved else ModelChoice(source, None, False)
    if saved is not None:
        return _saved(saved)
    is_two_lane = settings.manual.facility is Facility.TWO_LANE
    return ModelChoice(source, None, is_two_lane, categories=list(CONDITIONS))


def _fitted(fitting: Fitting) -> ModelChoice:
    if missing := missing_package_message("statsmodels"):
        advice = tr("Or choose another [[model_source]]: only this one needs it.")
        raise BlackspotError(f"{missing} {advice}")
    if fitting.family is Family.LINEAR:
        raise BlackspotError(
            tr("A linear model cannot feed Empirical Bayes. Choose negative binomial ([[family]]).")
        )
    numbers = [*fitting.terms, *fitting.log_terms]
    categories = list(filter(None, [*fitting.category_terms, fitting.group_field]))
    typed = re.split(r"[;:*]", f"{fitting.bands};{fitting.interactions}")
    others = list(filter(None, map(str.strip, typed)))
    reads_curves = _has_curve_field([*numbers, *categories, *others])
    return ModelChoice(ModelSource.FITTED, None, reads_curves, numbers, categories, others)


def _saved(model: Model) -> ModelChoice:
    others: list[str] = []
    categories: list[str] = []
    for name in model.inputs:
        variable = model.variable(name)
        is_category = variable.kind is Kind.CATEGORY or name == model.group
        (categories if is_category else others).extend([*variable.fields, name])
    reads_curves = _has_curve_field([*categories, *others])
    return ModelChoice(ModelSource.SAVED, model, reads_curves, categories=categories, others=others)


def _has_curve_field(names: Sequence[str]) -> bool:
    return any(name.casefold() in _CURVE_FIELDS.split() for name in names)
