"""Whether a model can be trusted, judged from its file alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ..checks.findings import Finding, Tone
from ..checks.kinds import Level
from ..errors import listing
from ..i18n import tr
from .model import AADT, ONE_CARRIAGEWAY, Check, Equation, Family, Model, Response
from .wording import one_crash_text, variable_text

# The CURE share and the CV are the usual limits; the others are our own rules of thumb.
FEW_CRASHES, TOO_FEW_CRASHES = 100, 30
FEW_SECTIONS = 30
CRASHES_PER_TERM = 10
HIGH_VIF, VERY_HIGH_VIF = 5, 10
CURE_OUTSIDE, CURE_DRIFT = 0.05, 0.02
CURE_FAR_OUTSIDE, CURE_FAR_DRIFT = 0.33, 0.15
HIGH_CV = 0.15
FAR_FROM_TOTAL = 0.2
# The limits hold point by point, so a sound model's curve often crosses them somewhere.
# Kolmogorov's 5% point for the whole curve is 1.358·√S, and the limits are at most 0.98·√S.
_BEYOND_CHANCE = 1.358 / 0.98


def model_headline(model: Model, findings: Sequence[Finding]) -> tuple[str, Tone]:
    """What the `model_findings` come to. It speaks of the model alone, never of the data."""
    if model.is_of_one_crash:
        return tr("Do not rank with this model: it does not predict crashes."), "bad"
    if any(finding.level is Level.UNRELIABLE for finding in findings):
        return tr("Do not rely on this model as it is."), "bad"
    if findings:
        return tr("Use this model with care."), "warning"
    return tr(
        "The model fits the counts that it was given: enough crashes, distinct terms and no "
        "drift. That does not show that the counts are right."
    ), "good"


def model_findings(model: Model) -> list[Finding]:
    """The worst first."""
    if model.is_of_one_crash:
        return [Finding("not_a_crash_model", one_crash_text())]
    findings = [
        Finding(found.code, f"{equation.group}: {found.message}") if equation.group else found
        for equation in model.equations
        for found in (
            *_size_findings(equation.statistics, len(equation.terms)),
            *_form_findings(equation),
        )
    ]
    if model.is_benchmark:
        # Its classes lean on one another, and its priors stand in for the crashes that terms need.
        whole = {
            name: sum(equation.statistics.get(f"own_{name}", 0) for equation in model.equations)
            for name in ("crashes", "sections")
        }
        findings += _size_findings(whole, 0)
    if model.variable(AADT).unit == ONE_CARRIAGEWAY:
        text = tr(
            "It is for one carriageway of a divided road, and takes that carriageway's traffic "
            "alone. If your AADT counts both directions, halve it, and give each carriageway its "
            "own sections and crashes."
        )
        findings.append(Finding("input_assumed", text))
    if model.check is None:
        text = tr("It has not been checked against your crashes. Apply it with calibration.")
        findings.append(Finding("uncalibrated", text))
    else:
        findings += [*_transfer_findings(model.check), *cure_findings(model, model.check)]
    if not model.knows_period and model.response is not Response.OTHER:
        text = tr("Its period is not known, so it must be calibrated for any other crash table.")
        findings.append(Finding("model_limited", text))
    return sorted(findings, key=lambda found: -found.level)


def cure_findings(model: Model, check: Check) -> Iterator[Finding]:
    """With thousands of sections a trifling drift leaves the limits, so its size counts too."""
    # The limits take sections as independent, but a benchmark leaves whole stretches unexplained.
    beyond_chance = _BEYOND_CHANCE * check.statistics.get("clustering", 1)
    advice = tr("Add a term that tells them apart, or fit each kind of road on its own.")
    if model.is_benchmark:
        advice = tr("Rank them by a class of road that tells them apart.")
    for curve in check.cures:
        drift = max(map(abs, curve.total)) / (abs(check.statistics.get("observed", 0)) or 1)
        is_beyond_chance = max(map(abs, curve.total)) > beyond_chance * max(curve.limit)
        if curve.outside > CURE_OUTSIDE and drift > CURE_DRIFT and is_beyond_chance:
            is_far = curve.outside > CURE_FAR_OUTSIDE and drift > CURE_FAR_DRIFT
            text = tr(
                "The CURE plot drifts along {name}: {outside:.0%} of it is outside the limits, and "
                "at worst the errors add up to {drift:.0%} of the observed total. The model "
                "predicts too much for some kinds of section, or too little."
            ).format(name=variable_text(model, curve.variable), outside=curve.outside, drift=drift)
            yield Finding("model_misfits" if is_far else "model_drifts", f"{text} {advice}")


def is_far_out(observed: float, predicted: float) -> bool:
    """Whether one total is twice the other. Less may be how a corridor differs from others."""
    return not predicted / 2 < observed < 2 * predicted


def _size_findings(statistics: Mapping[str, float], terms: int) -> Iterator[Finding]:
    crashes, sections = (statistics.get(name) for name in ("crashes", "sections"))
    wanted = max(FEW_CRASHES, CRASHES_PER_TERM * terms)
    if crashes is not None and crashes < wanted:
        text = tr(
            "It rests on too few crashes: {crashes:,.0f}, where {wanted} or more are wanted. "
            "Add years or roads{or_terms}."
        ).format(crashes=crashes, wanted=wanted, or_terms=tr(", or use fewer terms") * (terms > 0))
        yield Finding("too_few_crashes" if crashes < TOO_FEW_CRASHES else "few_crashes", text)
    if sections is not None and sections < FEW_SECTIONS:
        text = tr("It rests on only {count:.0f} sections, so its coefficients are uncertain.")
        yield Finding("few_crashes", text.format(count=sections))


def _form_findings(equation: Equation) -> Iterator[Finding]:
    alike = {term.name: term.vif for term in equation.terms if term.vif and term.vif > HIGH_VIF}
    if alike:
        highest = max(alike.values())
        text = tr(
            "Collinear terms: {names} (VIF up to {vif:,.1f}). They rise and fall together, so "
            "their separate effects cannot be told apart. Leave one out."
        ).format(names=listing(alike), vif=highest)
        yield Finding("terms_confounded" if highest > VERY_HIGH_VIF else "terms_alike", text)
    if equation.k is None:
        text = tr("It has no k, so it cannot feed Empirical Bayes until it is calibrated.")
        if equation.family is Family.LINEAR:
            text = tr("A linear regression has no k, so its result cannot feed Empirical Bayes.")
        yield Finding("model_limited", text)
    elif equation.k == 0:
        text = tr(
            "Its k is 0, so Empirical Bayes takes the prediction as the truth and has nothing "
            "to rank."
        )
        yield Finding("model_limited", text)
    elif equation.statistics.get("p_poisson", 0) > 0.05:
        text = tr(
            "The crashes vary little more than chance allows, so k is uncertain and Empirical "
            "Bayes will find only weak differences between sections."
        )
        yield Finding("little_spread", text)


def _transfer_findings(check: Check) -> Iterator[Finding]:
    if not check.is_transfer:
        return
    observed, predicted = (check.statistics.get(name, 0) for name in ("observed", "predicted"))
    if abs(observed - predicted) > FAR_FROM_TOTAL * abs(observed):
        text = tr(
            "It predicts {predicted:,.1f} in all where '{table}' had {observed:,.0f}. Calibrate "
            "it, and check that the period and the kind of crash are the same."
        ).format(predicted=predicted, observed=observed, table=check.table)
        yield Finding(
            "model_miscounts" if is_far_out(observed, predicted) else "level_differs", text
        )
    if check.statistics.get("cv", 0) > HIGH_CV:
        text = tr(
            "The calibration factor is uncertain: its CV is {cv:.2f}, where under {limit} is "
            "wanted. Add sections or years."
        ).format(cv=check.statistics["cv"], limit=HIGH_CV)
        yield Finding("calibration_unsure", text)
