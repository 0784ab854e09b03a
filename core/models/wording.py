"""A model in words: its equation, and what each coefficient means."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from ..i18n import tr
from .model import LENGTH, Equation, Factor, Family, Form, Link, Model, Response, Term

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def family_text(family: Family) -> str:
    return {
        Family.NEGATIVE_BINOMIAL: tr("Negative binomial"),
        Family.POISSON: tr("Poisson"),
        Family.LINEAR: tr("Linear regression"),
    }[family]


def response_text(model: Model) -> str:
    """The unit of the equation's result, with the period where that is a fixed one."""
    if model.is_of_one_crash:
        return tr("casualties of one crash")
    if model.response is Response.OTHER:
        return model.crash_field or tr("value")
    unit = _unit_text(model.response)
    if model.response.is_per_year:
        return unit
    if model.period_years is None:
        return tr("{unit} in a period of unknown length").format(unit=unit)
    return tr("{unit} in {years:.3g} years").format(unit=unit, years=model.period_years)


def one_crash_text() -> str:
    return tr(
        "The model gives the casualties of one crash, and not the number of crashes on a section. "
        "It cannot be calibrated to crash counts, and no section can be ranked with it. To rank, "
        "fit a model or use the Highway Safety Manual's."
    )


def variable_text(model: Model, name: str | None) -> str:
    """A variable's label and unit, for an axis or a table. None is the prediction."""
    if name is None:
        return (
            tr("predicted value") if model.response is Response.OTHER else tr("predicted crashes")
        )
    variable = model.variable(name)
    label = variable.label or name
    return f"{label} ({variable.unit})" if variable.unit else label


def term_name(factors: Sequence[Factor]) -> str:
    """`intercept`, `ln(aadt)`, `width_m`, `terrain=hilly`, `radius_m>=800*super_pct`."""
    return "*".join(_factor_name(factor) for factor in factors) or "intercept"


def equation_text(model: Model, equation: Equation) -> str:
    """A condition in square brackets counts as 1 where it holds, and 0 elsewhere."""
    parts = [
        " · ".join([_figure(term.estimate), *_factor_texts(term.factors)])
        for term in equation.terms
    ]
    total = " + ".join(parts).replace("+ −", "− ")
    if model.link is Link.LOG:
        total = f"exp({total})"
    elif model.link is Link.RECIPROCAL:
        total = f"1 / ({total})"
    elif model.calibration != 1:
        total = f"({total})"
    scale = "" if model.calibration == 1 else f"{_figure(model.calibration)} × "
    return f"{response_text(model)} = {scale}{total}"


def k_text(equation: Equation) -> str:
    if equation.k is None:
        return tr("no k")
    text = f"k = {equation.k:.4g}" + (f" / {LENGTH}" if equation.k_per_length else "")
    return tr("{k} from calibration").format(k=text) if equation.family is Family.LINEAR else text


def sentence(model: Model, equation: Equation, term: Term) -> str:
    """What a coefficient says: "Each extra metre of shoulder: 12% fewer crashes"."""
    conditions = [f for f in term.factors if f.form in (Form.BAND, Form.LEVEL)]
    amounts = [f for f in term.factors if f not in conditions]
    if not term.factors:
        return tr("The starting level, before the other terms are counted.")
    if model.link is Link.RECIPROCAL or len(amounts) > 1 or any(f.power != 1 for f in amounts):
        labels = dict.fromkeys(_label(model, factor) for factor in term.factors)
        return tr("Shapes a curve in {names}, and has no plain meaning alone.").format(
            names=", ".join(labels)
        )
    where = ", ".join(_condition_text(model, factor) for factor in conditions)
    if amounts:
        cause, size = _cause(model, equation, term, amounts[0])
        cause = tr("where {where}, {cause}").format(where=where, cause=cause) if where else cause
    else:
        cause = tr("where {where}, against {base}").format(
            where=where, base=_base_text(equation, conditions)
        )
        size = 1.0
    text = f"{cause[0].upper()}{cause[1:]}: {_effect(model, size * term.estimate)}"
    if _is_entangled(equation, term):
        text += tr(", besides what its other terms add")
    if term.p_value is not None and term.p_value > 0.05:
        text += tr(", but this could be chance")
    return text + "."


def _unit_text(response: Response) -> str:
    return {
        Response.PER_YEAR: tr("crashes a year"),
        Response.PER_KM: tr("crashes per km"),
        Response.PER_KM_YEAR: tr("crashes per km a year"),
        Response.RATE: tr("crashes per million vehicle-km"),
    }.get(response, tr("crashes"))


def _figure(value: float) -> str:
    mantissa, _, exponent = f"{value:.5g}".partition("e")
    if exponent:
        power = str(int(exponent)).translate(_SUPERSCRIPTS).replace("-", "⁻")
        mantissa = f"{mantissa}×10{power}"
    return mantissa.replace("-", "−")


def _factor_name(factor: Factor) -> str:
    name = factor.variable
    if factor.form is Form.LOG:
        return f"ln({name})" if factor.scale == 1 else f"ln({factor.scale:.4g}*{name})"
    if factor.form is Form.LEVEL:
        return f"{name}={factor.level}"
    if factor.form is Form.BAND:
        if factor.high is None:
            return f"{name}>={factor.low:g}"
        return ("" if factor.low is None else f"{factor.low:g}<=") + f"{name}<{factor.high:g}"
    return name if factor.power == 1 else f"{name}^{factor.power}"


def _factor_texts(factors: Sequence[Factor]) -> list[str]:
    """One that is repeated, as in a spline's cubes, is written once with its power."""
    return [
        _factor_text(factor) + (str(times).translate(_SUPERSCRIPTS) if times > 1 else "")
        for factor, times in Counter(factors).items()
    ]


def _factor_text(factor: Factor) -> str:
    if factor.form is Form.VALUE and factor.power != 1:
        return factor.variable + str(factor.power).translate(_SUPERSCRIPTS).replace("-", "⁻")
    name = _factor_name(factor)
    if factor.form is Form.BAND:
        return "[" + name.replace("<=", " ≤ ").replace(">=", " ≥ ").replace("<", " < ") + "]"
    return f"[{name}]" if factor.form is Form.LEVEL else name


def _label(model: Model, factor: Factor) -> str:
    return model.variable(factor.variable).label or factor.variable


def _condition_text(model: Model, factor: Factor) -> str:
    if factor.form is Form.LEVEL:
        text = tr("{label} is '{level}'")
    elif factor.high is None:
        text = tr("{label} is {low:g} or more")
    elif factor.low is None:
        text = tr("{label} is under {high:g}")
    else:
        text = tr("{label} is from {low:g} to under {high:g}")
    label = variable_text(model, factor.variable)
    return text.format(label=label, level=factor.level, low=factor.low, high=factor.high)


def _base_text(equation: Equation, conditions: Sequence[Factor]) -> str:
    if len(conditions) > 1:
        return tr("the base case")
    if conditions[0].form is Form.BAND:
        return tr("the lowest band")
    return f"'{equation.levels[conditions[0].variable][0]}'"


def _cause(model: Model, equation: Equation, term: Term, factor: Factor) -> tuple[str, float]:
    """A change that is easy to picture, and how much it adds to the factor."""
    label, unit = _label(model, factor), model.variable(factor.variable).unit
    if factor.form is Form.LOG:
        return tr("twice the {label}").format(label=label), math.log(2)
    low, high = equation.ranges.get(factor.variable, (0.0, 0.0))
    # With no range, take the change that moves the response by about a third.
    span = high - low or 1 / max(abs(term.estimate), 1e-9)
    step = 1.0 if 1 <= span < 30 else 10.0 ** math.floor(math.log10(max(span, 1e-9) / 3))
    if unit == "m" and step == 1:
        return tr("each extra metre of {label}").format(label=label), step
    amount = f"{step:,g} {unit}".strip()
    return tr("each rise of {amount} in {label}").format(amount=amount, label=label), step


def _effect(model: Model, change: float) -> str:
    if model.link is Link.IDENTITY:
        text = tr("{amount} more {unit}") if change >= 0 else tr("{amount} fewer {unit}")
        if model.response is Response.OTHER:
            text = (
                tr("{unit} is {amount} higher") if change >= 0 else tr("{unit} is {amount} lower")
            )
        amount = f"{abs(change) * model.calibration:.3g}"
        return text.format(amount=amount, unit=response_text(model))
    unit = tr("crashes per km") if model.response.is_per_km else tr("crashes")
    unit = _unit_text(Response.RATE) if model.response is Response.RATE else unit
    unit = response_text(model) if model.is_of_one_crash else unit
    ratio = math.exp(min(change, 100))
    if ratio >= 2:
        return tr("{ratio:.3g} times the {unit}").format(ratio=ratio, unit=unit)
    percent = 100 * abs(ratio - 1)
    text = tr("{percent}% more {unit}") if change >= 0 else tr("{percent}% fewer {unit}")
    return text.format(percent=f"{percent:.0f}" if percent >= 2 else f"{percent:.1f}", unit=unit)


def _is_entangled(equation: Equation, term: Term) -> bool:
    """Whether another term moves too. The bands or levels of one variable exclude each other."""

    def shape(other: Term) -> list[tuple[str, Form, int]]:
        return [(factor.variable, factor.form, factor.power) for factor in other.factors]

    amounts = {f.variable for f in term.factors if f.form in (Form.VALUE, Form.LOG)}
    moved = amounts or {factor.variable for factor in term.factors}
    return any(
        shape(other) != shape(term) and any(f.variable in moved for f in other.factors)
        for other in equation.terms
    )
