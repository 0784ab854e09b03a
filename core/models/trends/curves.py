"""The families of curve, after Agoki (1988), sections on growth, trend, polynomials and harmonics.

Each is fitted by least squares on its own scale: link(y) = predictor(t, β).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial, chebyshev
from scipy import optimize, special

from ...errors import BlackspotError
from ...i18n import tr

_LARGEST_EXPONENT = 700


class Curve:
    """A curve that is linear in β on the scale of y itself. Subclasses change what differs."""

    terms: tuple[str, ...]
    is_multiplicative = False

    def design(self, t: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def equation(self, values: np.ndarray) -> str:
        """The right-hand side, given the coefficients of `terms`."""
        raise NotImplementedError

    def link(self, y: np.ndarray) -> np.ndarray:
        """y on the scale of the fit; NaN where it has no value there."""
        return _log(y) if self.is_multiplicative else y

    def unlink(self, predictor: np.ndarray) -> np.ndarray:
        return _exp(predictor) if self.is_multiplicative else predictor

    def predictor(self, t: np.ndarray, beta: np.ndarray) -> np.ndarray:
        return self.design(t) @ beta

    def gradient(self, t: np.ndarray, beta: np.ndarray) -> np.ndarray:
        return self.design(t)

    def size(self) -> int:
        """The number of coefficients that are estimated."""
        return len(self.terms)

    def solve(self, t: np.ndarray, z: np.ndarray, weight: np.ndarray) -> np.ndarray:
        root = np.sqrt(weight)
        beta, _, rank, _ = np.linalg.lstsq(self.design(t) * root[:, None], z * root, rcond=1e-11)
        if rank < len(beta):
            raise BlackspotError(
                tr(
                    "The values of X cannot tell this curve's {count} coefficients apart. Lower "
                    "[[degree]], or check [[x_field]] and [[period]]."
                ).format(count=len(beta))
            )
        return beta

    def coefficients(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values of `terms`, and their derivatives with respect to β."""
        return beta, np.eye(len(beta))

    def turning_points(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The t of each, and whether it is a peak."""
        return np.empty(0), np.empty(0, dtype=bool)


class Logarithmic(Curve):
    """y = α + β·ln t"""

    terms = ("intercept", "ln(t)")

    def design(self, t: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(t)), _log(t)])

    def equation(self, values: np.ndarray) -> str:
        return _sum(values, ["", "·ln t"])


class Exponential(Curve):
    """y = a·exp(b·t), fitted as ln y on t."""

    terms = ("a", "b")
    is_multiplicative = True

    def design(self, t: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(t)), t])

    def coefficients(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a = _exp(beta[0])
        return np.array([a, beta[1]]), np.diag([a, 1])

    def equation(self, values: np.ndarray) -> str:
        return f"{values[0]:.6g}·exp({values[1]:.6g}·t)"


class Power(Exponential):
    """y = a·t^b, fitted as ln y on ln t."""

    def design(self, t: np.ndarray) -> np.ndarray:
        return super().design(_log(t))

    def equation(self, values: np.ndarray) -> str:
        return f"{values[0]:.6g}·t^{values[1]:.6g}"


class Logistic(Curve):
    """y = L / (1 + a·exp(−b·t)), with the ceiling L estimated by least squares on y.

    β is (L, ln a, b).
    """

    terms = ("ceiling", "a", "b")

    def predictor(self, t: np.ndarray, beta: np.ndarray) -> np.ndarray:
        return beta[0] * special.expit(beta[2] * t - beta[1])

    def gradient(self, t: np.ndarray, beta: np.ndarray) -> np.ndarray:
        share = special.expit(beta[2] * t - beta[1])
        slope = beta[0] * share * (1 - share)
        return np.column_stack([share, -slope, slope * t])

    def solve(self, t: np.ndarray, z: np.ndarray, weight: np.ndarray) -> np.ndarray:
        centre, spread, top = t.mean(), t.std(), z.max()
        if top <= 0:
            raise _no_ceiling()
        u, y, root = (t - centre) / spread, z / top, np.sqrt(weight / weight.mean())

        def from_ceiling(ceiling: float) -> optimize.OptimizeResult:
            start = FixedLogistic(ceiling)
            return optimize.least_squares(
                lambda beta: root * (self.predictor(u, beta) - y),
                [ceiling, *start.solve(u, start.link(np.maximum(y, 1e-3)), weight)],
                lambda beta: root[:, None] * self.gradient(u, beta),
                ftol=1e-13,
                xtol=1e-13,
                gtol=1e-13,
            )

        best = min(map(from_ceiling, (1.05, 1.5, 4.0)), key=lambda result: result.cost)
        ceiling, log_a, b = best.x
        if not best.success or not 0 < ceiling < 100 or np.linalg.cond(best.jac) > 1e8:
            raise _no_ceiling()
        return np.array([ceiling * top, log_a + b * centre / spread, b / spread])

    def coefficients(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a = _exp(beta[1])
        return np.array([beta[0], a, beta[2]]), np.diag([1, a, 1])

    def equation(self, values: np.ndarray) -> str:
        return f"{values[0]:.6g} / (1 + {values[1]:.6g}·exp({-values[2]:.6g}·t))"


@dataclass(frozen=True)
class FixedLogistic(Curve):
    """The logistic with L given, fitted as Agoki did: ln(L/y − 1) = ln a − b·t."""

    ceiling: float
    terms = Logistic.terms

    def design(self, t: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(t)), -t])

    def link(self, y: np.ndarray) -> np.ndarray:
        return _log(self.ceiling - y) - _log(y)

    def unlink(self, predictor: np.ndarray) -> np.ndarray:
        return self.ceiling * special.expit(-predictor)

    def size(self) -> int:
        return 2

    def coefficients(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values, slopes = Logistic().coefficients(np.array([self.ceiling, *beta]))
        return values, np.vstack([np.full(2, np.nan), slopes[1:, 1:]])

    def equation(self, values: np.ndarray) -> str:
        return Logistic().equation(values)


class StablePolynomial(Curve):
    """A polynomial, fitted in Chebyshev polynomials of t scaled to [−1, 1].

    The normal equations in plain powers lose the higher terms to rounding.
    """

    def __init__(self, degree: int, low: float, high: float) -> None:
        self.degree, self.domain = degree, (low, high if high > low else low + 1)
        self.terms = ("intercept", "t", *(f"t^{n}" for n in range(2, degree + 1)))[: degree + 1]

    def design(self, t: np.ndarray) -> np.ndarray:
        low, high = self.domain
        return chebyshev.chebvander((2 * t - low - high) / (high - low), self.degree)

    def coefficients(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        to_powers = np.zeros((len(beta), len(beta)))
        for n in range(len(beta)):
            powers = chebyshev.Chebyshev.basis(n, self.domain).convert(kind=Polynomial).coef
            to_powers[: len(powers), n] = powers
        return to_powers @ beta, to_powers

    def equation(self, values: np.ndarray) -> str:
        return _sum(values, ["", *(f"·{term}" for term in self.terms[1:])], digits=8)

    def turning_points(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # A term that is mere rounding would add a turning point very far away.
        curve = chebyshev.Chebyshev(beta, self.domain).trim(1e-12 * np.abs(beta).max())
        roots = curve.deriv().roots()
        t = np.unique(roots[roots.imag == 0].real)
        return t, curve.deriv(2)(t) < 0


class Harmonic(Curve):
    """y = A0 + Σ Ak·cos(k·θ) + Σ Bk·sin(k·θ), with θ = 2π·t / period.

    On 2n evenly spaced points the last sine is zero throughout, and is left out.
    """

    def __init__(self, harmonics: int, period: float, t: np.ndarray) -> None:
        self.period, self.cosines = period, np.arange(harmonics + 1)
        last_is_zero = np.allclose(np.sin(2 * np.pi * harmonics * t / period), 0, atol=1e-9)
        self.sines = self.cosines[1 : -1 if last_is_zero else None]
        self.terms = (*(f"A{k}" for k in self.cosines), *(f"B{k}" for k in self.sines))

    def design(self, t: np.ndarray) -> np.ndarray:
        angle = 2 * np.pi * t[:, None] / self.period
        return np.hstack([np.cos(angle * self.cosines), np.sin(angle * self.sines)])

    def equation(self, values: np.ndarray) -> str:
        waves = [f"·cos {k}θ" for k in self.cosines[1:]] + [f"·sin {k}θ" for k in self.sines]
        return f"{_sum(values, ['', *waves])},  θ = 2π·t / {self.period:g}".replace(" 1θ", " θ")

    def turning_points(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        t = np.arange(14_400) * self.period / 14_400
        y = self.predictor(t, beta)
        rises = np.roll(y, -1) > y
        turns = (rises != np.roll(rises, 1)) & (np.ptp(y) > 1e-9 * np.abs(y).max())
        return t[turns], ~rises[turns]


def _log(values: np.ndarray) -> np.ndarray:
    return np.log(np.where(values > 0, values, np.nan))


def _exp(values: np.ndarray) -> np.ndarray:
    return np.exp(np.where(values < _LARGEST_EXPONENT, values, np.nan))


def _sum(values: np.ndarray, suffixes: list[str], digits: int = 6) -> str:
    parts = (f"{value:.{digits}g}{suffix}" for value, suffix in zip(values, suffixes))
    return " + ".join(parts).replace("+ -", "− ")


def _no_ceiling() -> BlackspotError:
    return BlackspotError(
        tr(
            "The series does not level off along an S-shaped curve, so no ceiling can be "
            "estimated. Give [[ceiling]], or choose another curve."
        )
    )
