"""What a field measures, and so which of its values are possible. The limits are our own."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..reading.headings import has_word, words_of


@dataclass(frozen=True)
class Quantity:
    """Values outside `low` to `high` are impossible in any unit in which it is written.

    With `least` it cannot be 0, and is seldom below that. A code such as 99 is never data from
    `codes_from` up, and a positive one is always data up to `data_to`.
    `is_signed` says that -1 is an ordinary value.
    """

    low: float = -math.inf
    high: float = math.inf
    least: float = 0
    codes_from: float = math.inf
    data_to: float = 0
    is_signed: bool = False


ANYTHING = Quantity()
AMOUNT = Quantity(low=0)
COUNT = Quantity(low=0, data_to=998)
PERIOD = Quantity(codes_from=98)
RADIUS = Quantity(data_to=9998)
TRAFFIC = Quantity(low=0, high=700_000, least=10)
PEOPLE = Quantity(low=0, high=900, codes_from=98)
SPEED = Quantity(low=0, high=300, least=5)
SPEED_LIMIT = Quantity(low=0, high=200, least=5, codes_from=98)
WIDTH = Quantity(low=0, least=2)
LANES = Quantity(low=0, high=30, least=1)
SLOPE = Quantity(codes_from=98, is_signed=True)

DAILY_TRAFFIC = (
    *("aadt", "aadf", "adt", "tmja", "mja", "tmda", "tpda", "tpd", "tdpa", "imd", "imda"),
    *("vmd", "vmda", "vdm", "vdma", "dtv", "vpd"),
)
TRAFFIC_WORDS = (*DAILY_TRAFFIC, "traffic", "trafic", "trafico", "transito", "trafego")
PART_OF_TRAFFIC = (
    *("truck", "trucks", "heavy", "hgv", "comm", "commercial", "bus", "buses", "single", "combi"),
    *("motorcycle", "cycle", "bike", "ped", "pedestrian", "pl", "pesados", "lourds", "minor"),
    *("pct", "percent", "share", "factor", "growth", "peak", "signal", "signals", "class"),
    *("k", "000", "1000", "thousand", "thousands", "per", "rate", "ratio"),
)
YEAR_WORDS = ("year", "yr", "annee", "ano", "anio", "mwaka")
# A heading with one of these holds a figure computed from the quantity, which may be anything.
DERIVED = (
    *("ln", "log", "change", "chg", "diff", "difference", "delta", "growth", "z", "std"),
    *("centred", "centered", "residual", "offset", "code", "id"),
)
_SLOPE = ("grade", "gradient", "slope", "superelevation", "camber", "pente", "pendiente", "rampa")
_LIMIT = ("limit", "posted", "maxspeed", "limite", "vma")
_SPEED = ("speed", "spd", "vitesse", "velocidad", "velocidade")
_WIDTH = ("width", "wdth", "largeur", "ancho", "anchura", "largura")
_LANES = ("lanes", "voies", "carriles", "faixas")
_AMOUNT = (
    *("length", "longueur", "longitud", "extensao", "shoulder", "median", "sight", "iri"),
    *("roughness", "count", "number", "density", "driveways", "junctions", "trucks", "heavy"),
)
# A shoulder's width may be 0 and the road's may not, so any other word leaves 0 as a value.
_OF_THE_ROAD = (
    *("road", "lane", "carriageway", "pavement", "surface", "total", "through", "chaussee"),
    *("calzada", "pista", "mean", "avg", "average", "max", "design", "n", "no", "num", "number"),
    *("nb", "of", "de", "da", "m", "ft", "feet", "metres", "meters", "km", "h", "kmh", "mph"),
)


def quantity_of(heading: str) -> Quantity:
    """What the words of a heading say that its field measures."""
    if has_word(heading, DERIVED):
        return ANYTHING
    if has_word(heading, _SLOPE):
        return SLOPE
    if has_word(heading, ("radius", "rayon", "radio", "raio")):
        return RADIUS
    if has_word(heading, TRAFFIC_WORDS):
        return AMOUNT if has_word(heading, (*PART_OF_TRAFFIC, *YEAR_WORDS)) else TRAFFIC
    own = {word for word in words_of(heading) if not word.isdecimal()} - set(_OF_THE_ROAD)
    for quantity, words in (
        (SPEED, _SPEED),
        (SPEED_LIMIT, (*_SPEED, *_LIMIT)),
        (WIDTH, _WIDTH),
        (LANES, _LANES),
    ):
        if own and own <= set(words):
            return quantity
    if words_of(heading) == ["lane", "m"]:
        return WIDTH
    return AMOUNT if has_word(heading, (*_AMOUNT, *_SPEED, *_WIDTH, *_LANES)) else ANYTHING
