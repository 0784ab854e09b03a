"""The plan of a LandXML alignment: its lines, arcs and spirals, and the gaps between them."""

from __future__ import annotations

import cmath
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import opens_block
from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from .design_stations import HAIR_M, Stations
from .landxml import LandXml, Node

_STEP_M = 5.0
_STEP_RADIANS = 0.02
_MISFIT = 0.02
_ROUNDING_M = 0.5


@dataclass(frozen=True, eq=False)
class Piece:
    """A line, arc or spiral. Curvature is per metre, positive to the left; places are E + iN."""

    length_m: float
    first: float
    last: float
    start: complex
    end: complex


@dataclass(frozen=True, eq=False)
class Stretch:
    """Pieces that follow one another without a gap, from `start_m` along the alignment."""

    start_m: float
    pieces: list[Piece]


def read_plan(
    alignment: Node, name: str, file: LandXml, stations: Stations, monitor: Monitor
) -> list[Stretch]:
    """An irregular line has no radius to report, so it leaves a gap of its own length."""
    shapes = [child for node in alignment.all("CoordGeom") for child in node.children]
    pieces = [(node, _piece(node, file)) for node in shapes if node.name != "Feature"]
    pieces = [(node, piece) for node, piece in pieces if piece.length_m > HAIR_M / 1000]
    unaccounted_m = (alignment.hint("length") or np.inf) * file.unit_m
    unaccounted_m -= sum(piece.length_m for _, piece in pieces)
    stretches: list[Stretch] = []
    gaps: list[str] = []
    irregular: list[int] = []
    misstated: list[int] = []
    along, is_open = 0.0, False
    for at, (node, piece) in enumerate(pieces):
        monitor.check()
        apart_m = abs(piece.start - pieces[at - 1][1].end) * file.unit_m if at else 0.0
        stated = np.zeros(0)
        if (station := node.hint("staStart")) is not None:
            stated = stations.places(station * file.unit_m) - along
        # Once the stated stations have proved to be of another series, they say nothing of gaps.
        trusted = stated[:0] if misstated or not at else stated
        gap_m = _gap(apart_m, trusted, stations, abs(unaccounted_m) > _ROUNDING_M)
        if len(stated) and np.abs(stated - gap_m).min() > _ROUNDING_M:
            misstated.append(node.line)
        if max(gap_m, apart_m) > _ROUNDING_M:
            gaps.append(
                tr("km {km:.3f} ({gap:,.1f} m of stations, {apart:,.1f} m on the map)").format(
                    km=stations.metres(np.array(along), is_end=True) / 1000,
                    gap=gap_m,
                    apart=apart_m,
                )
            )
            along, is_open = along + gap_m, False
        if node.name == "IrregularLine":
            irregular.append(node.line)
        elif is_open:
            stretches[-1].pieces.append(piece)
        else:
            stretches.append(Stretch(along, [piece]))
        along, is_open = along + piece.length_m, node.name != "IrregularLine"
    if stretches:
        _report(name, gaps, irregular, misstated, monitor)
    return stretches


def _gap(apart_m: float, stated: np.ndarray, stations: Stations, may_count: bool) -> float:
    """The stations that pass between two pieces: as stated, or else as far as they are apart.

    Without `may_count`, the alignment's own length leaves no room for a gap.
    """
    if apart_m <= _ROUNDING_M and (stations.has_equations or not may_count):
        return 0.0
    stated = stated[stated > -_ROUNDING_M]
    gap_m = stated[np.abs(stated - apart_m).argmin()] if len(stated) else apart_m * may_count
    return float(gap_m) if gap_m > _ROUNDING_M else 0.0


def _report(
    name: str, gaps: list[str], irregular: list[int], misstated: list[int], monitor: Monitor
) -> None:
    for found, message in (
        (gaps, tr("The alignment '{name}' has gaps, with no element, at: {found}.")),
        (
            irregular,
            tr(
                "The irregular lines of '{name}' have no radius and are left out, though their "
                "length counts in the chainage. They are on lines {found} of the file."
            ),
        ),
        (
            misstated,
            tr(
                "In '{name}', the stations on lines {found} of the file do not follow from the "
                "alignment's start and lengths, and are not used. Check the chainage."
            ),
        ),
    ):
        if found:
            monitor.warn(
                message.format(name=name, found=listing(dict.fromkeys(found))),
                "design_faulty",
                len(found),
            )


def _piece(node: Node, file: LandXml) -> Piece:
    if node.name not in ("Line", "IrregularLine", "Curve", "Spiral"):
        raise node.fault(tr("is not a line, a curve or a spiral"))
    start, end = _place(node, "Start", file), _place(node, "End", file)
    if node.name == "Line":
        return Piece(_length(node, abs(end - start)) * file.unit_m, 0, 0, start, end)
    if node.name == "IrregularLine":
        return Piece(
            _length(node, _listed_length(node, start, end)) * file.unit_m, 0, 0, start, end
        )
    if node.attributes.get("rot") not in ("cw", "ccw"):
        raise node.fault(tr("does not say which way it turns (rot)"))
    side = 1 if node.attributes["rot"] == "ccw" else -1
    if node.name == "Spiral":
        # Some programs write 0 for the straight end.
        radii = [abs(node.number(name)) or np.inf for name in ("radiusStart", "radiusEnd")]
        length = _length(node, None)
    elif "radius" in node.attributes and "length" in node.attributes:
        radii, length = [abs(node.number("radius"))] * 2, _length(node, None)
    else:
        centre = _place(node, "Center", file)
        radii = [abs(node.number("radius", abs(start - centre)))] * 2
        sweep = side * (cmath.phase(end - centre) - cmath.phase(start - centre)) % (2 * np.pi)
        length = _length(node, radii[0] * sweep)
    if not length < 2 * np.pi * min(radii):
        raise node.fault(tr("turns through more than a full circle"))
    first, last = (side / radius / file.unit_m for radius in radii)
    return Piece(length * file.unit_m, first, last, start, end)


def _length(node: Node, default: float | None) -> float:
    length = node.number("length", default)
    if length < 0:
        raise node.fault(tr("has a negative length"))
    return length


def _listed_length(node: Node, start: complex, end: complex) -> float:
    places = [start]
    for name, width in (("PntList2D", 2), ("PntList3D", 3)):
        for listed in node.all(name)[:1]:
            numbers = listed.numbers()
            places += map(complex, numbers[1::width], numbers[::width])
    return float(np.abs(np.diff([*places, end])).sum())


def _place(node: Node, name: str, file: LandXml) -> complex:
    if not node.all(name):
        raise node.fault(tr("has no <{name}>").format(name=name))
    point = node.all(name)[0]
    if not point.words:
        point = file.points.get(point.attributes.get("pntRef", "\0"), point)
    north, east = point.numbers(2)
    return complex(east, north)


def drawn(node: Node, stretch: Stretch, unit_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Metres along, and places. Each piece's shape is turned to fit between its two ends."""
    done = stretch.start_m
    along, path = [np.array([done])], [np.array([stretch.pieces[0].start])]
    for piece in stretch.pieces:
        sharpest = max(abs(piece.first), abs(piece.last))
        steps = int(max(piece.length_m / _STEP_M, piece.length_m * sharpest / _STEP_RADIANS)) + 1
        s = np.linspace(0, piece.length_m, steps + 1)
        middle = (s[1:] + s[:-1]) / 2
        heading = middle * (piece.first + (piece.last - piece.first) * middle / (2 * s[-1]))
        shape = np.cumsum(np.exp(1j * heading)) * s[1]
        chord = piece.end - piece.start
        if abs(abs(chord) * unit_m - abs(shape[-1])) > _MISFIT * piece.length_m + 0.1:
            raise node.fault(
                tr("has an element {at:,.0f} m along whose ends do not fit its length").format(
                    at=done
                )
            )
        along.append(done + s[1:])
        path.append(piece.start + shape * chord / shape[-1])
        done += piece.length_m
    return np.concatenate(along), np.concatenate(path)


def grouped(stretch: Stretch) -> pd.DataFrame:
    """A spiral is part of the curve at its sharper end. `spiral` is as in the manual's factor."""
    length, first, last = np.array([(p.length_m, p.first, p.last) for p in stretch.pieces]).T
    side = np.sign(first + last)
    tightens, eases = np.abs(last) > np.abs(first), np.abs(last) < np.abs(first)
    opens = opens_block(side) | ~(np.roll(tightens, 1) | eases | (side == 0))
    begin = np.flatnonzero(opens)
    sharpest = np.maximum.reduceat(np.maximum(np.abs(first), np.abs(last)), begin)
    is_curve = np.where(sharpest > 0, 1.0, np.nan)
    end = stretch.start_m + np.cumsum(length)
    closes = np.roll(opens, -1)
    return pd.DataFrame(
        {
            "start": (end - length)[opens],
            "end": end[closes],
            "radius": 1 / (sharpest * is_curve),
            "turn": np.add.reduceat(length * (first + last) / 2, begin) * is_curve,
            "spiral": (tightens[opens] * 0.5 + eases[closes] * 0.5) * is_curve,
        }
    )
