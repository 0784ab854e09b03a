"""Choosing terms: Ahmad's screen, and forward, backward and stepwise selection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..choices import Selection
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..settings import Fitting
from .regression import Fault, Regression, Sample, Unfit, compare, is_constant, regress
from .terms import Candidate, Column, matrix


@dataclass(frozen=True)
class Step:
    """`statistic` is r for the screen, F for a linear regression, else the likelihood ratio."""

    action: str
    term: str
    statistic: float
    p_value: float = np.nan


def sound_fit(
    sample: Sample, columns: Sequence[Column], is_strict: bool
) -> tuple[Regression, list[Column]]:
    """The fit, and the columns left once each that makes it impossible has gone with a warning.

    If `is_strict`, such a column is an error, unless the user did not ask for it by name.
    """
    kept = list(columns)
    while True:
        try:
            return regress(sample, matrix(kept, len(sample.y))), kept
        except Unfit as unfit:
            text = explain(unfit, kept, len(sample.y))
            if unfit.column < 0:
                raise BlackspotError(text) from unfit
            culprit = kept.pop(unfit.column)
            is_cell = len(culprit.factors) > 1 and any(
                column.candidate == culprit.candidate for column in kept
            )
            if is_strict and not culprit.candidate.is_exposure and not is_cell:
                advice = tr("Leave it out, or add sections that differ in it.")
                raise BlackspotError(f"{text} {advice}") from unfit
            sample.monitor.warn(f"{text} {tr('It is left out.')}", "term_left_out")


def explain(unfit: Unfit, columns: Sequence[Column], count: int) -> str:
    if unfit.column < 0 and unfit.fault is Fault.TOO_FEW:
        return tr("A model cannot be fitted to one section. Use more road, or shorter sections.")
    text = {
        Fault.TOO_FEW: tr("{count} sections are too few to fit the term '{name}' as well."),
        Fault.CONSTANT: tr(
            "The term '{name}' is constant: it is the same in every section, so its effect cannot "
            "be measured."
        ),
        Fault.COLLINEAR: tr(
            "The term '{name}' is collinear with {others}: it can be worked out from them, so its "
            "own effect cannot be measured."
        ),
        Fault.SEPARATES: tr(
            "The term '{name}' sets apart sections that have no crashes at all, so its "
            "coefficient would be infinite."
        ),
        Fault.DIVERGES: tr(
            "The fit did not converge. Look for extreme values in the crashes and the terms, or "
            "use fewer terms."
        ),
    }[unfit.fault]
    return text.format(
        count=count,
        name=columns[unfit.column].name if unfit.column >= 0 else "",
        others=listing(f"'{columns[other].name}'" for other in unfit.others),
    )


def select(
    sample: Sample, columns: Sequence[Column], options: Fitting
) -> tuple[list[Candidate], list[Step]]:
    """The candidates to keep, in their given order, and the steps that led to them."""
    steps = []
    if options.positive_only:
        rate = sample.y / np.exp(sample.offset)
        for column in list(columns):
            may_go = column.candidate.is_number and not column.candidate.is_exposure
            if may_go and not is_constant(column.values) and not is_constant(rate):
                r = float(np.corrcoef(column.values, rate)[0, 1])
                if r < 0:
                    steps.append(Step(tr("Screened out"), column.name, r))
                    gone = column.candidate
                    columns = [
                        c for c in columns if c is not column and not c.candidate.contains(gone)
                    ]
    if options.selection is Selection.NONE:
        return _candidates(columns), steps
    search = _Search(sample, columns, options)
    return search.run(), steps + search.steps


def _candidates(columns: Sequence[Column]) -> list[Candidate]:
    return list(dict.fromkeys(column.candidate for column in columns))


class _Search:
    """An interaction enters only after its own terms, and leaves before them."""

    def __init__(self, sample: Sample, columns: Sequence[Column], options: Fitting) -> None:
        self.sample, self.options = sample, options
        self.steps: list[Step] = []
        is_backward = options.selection is Selection.BACKWARD
        first = [column for column in columns if is_backward or column.candidate.is_exposure]
        fit, kept = sound_fit(sample, first, is_strict=False)
        self.columns = [column for column in columns if column in kept or column not in first]
        self.chosen = frozenset(_candidates(kept))
        self._fits: dict[frozenset[Candidate], Regression | None] = {self.chosen: fit}
        self._refused: set[Candidate] = set()

    def run(self) -> list[Candidate]:
        selection, seen = self.options.selection, set()
        while self.chosen not in seen:
            seen.add(self.chosen)
            has_removed = selection is not Selection.FORWARD and self._remove()
            if selection is not Selection.BACKWARD and not has_removed:
                self._add()
        return [candidate for candidate in _candidates(self.columns) if candidate in self.chosen]

    def _add(self) -> None:
        outside = [c for c in _candidates(self.columns) if c not in self.chosen]
        tests = [
            (self._test(self.chosen, candidate), candidate)
            for candidate in outside
            if not any(candidate.contains(other) for other in outside)
        ]
        if tests:
            # Where p has underflowed to 0, the statistic decides.
            (statistic, p), best = min(tests, key=lambda test: (test[0][1], -test[0][0]))
            if p < self.options.p_enter:
                self.chosen |= {best}
                self.steps.append(Step(tr("Entered"), best.name, statistic, p))

    def _remove(self) -> bool:
        tests = [
            (self._test(self.chosen - {candidate}, candidate), candidate)
            for candidate in _candidates(self.columns)
            if candidate in self.chosen
            and not candidate.is_exposure
            and not any(other.contains(candidate) for other in self.chosen)
        ]
        if not tests:
            return False
        (statistic, p), worst = max(tests, key=lambda test: test[0][1])
        if p <= self.options.p_remove:
            return False
        self.chosen -= {worst}
        self.steps.append(Step(tr("Removed"), worst.name, statistic, p))
        return True

    def _test(self, others: frozenset[Candidate], candidate: Candidate) -> tuple[float, float]:
        smaller, larger = self._fit(others, candidate), self._fit(others | {candidate}, candidate)
        if smaller is None or larger is None:
            return 0.0, 1.0
        return compare(self.sample, smaller, larger)

    def _fit(self, chosen: frozenset[Candidate], on_trial: Candidate) -> Regression | None:
        if chosen not in self._fits:
            columns = [column for column in self.columns if column.candidate in chosen]
            columns.sort(key=lambda column: column.candidate == on_trial)
            try:
                self._fits[chosen] = regress(self.sample, matrix(columns, len(self.sample.y)))
            except Unfit as unfit:
                self._fits[chosen] = None
                if on_trial not in self._refused:
                    self._refused.add(on_trial)
                    text = tr("'{name}' cannot be selected. {reason}")
                    reason = explain(unfit, columns, len(self.sample.y))
                    self.sample.monitor.warn(
                        text.format(name=on_trial.name, reason=reason), "term_left_out"
                    )
        return self._fits[chosen]
