"""What the name of a vehicle class says: whether it is heavy, and its passenger-car units."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..tables.cells import folded


class Kind(NamedTuple):
    """`heavy` is 1 or 0. Unknown is NaN."""

    heavy: float
    pcu: float
    is_motor: bool = True


UNKNOWN = Kind(float("nan"), float("nan"))
_NON_MOTOR, _MOTORCYCLE = Kind(0, 0, is_motor=False), Kind(0, 0.5)

# The first that fits decides. The units are those for flat terrain in table 3.9 of the
# Philippines' Local Road Management Manual.
_KINDS = {
    r"non motor\w*|nmt|nmv": _NON_MOTOR,
    # Written as two words, these hold the name of something that has no motor.
    r"(moto|motor(i[sz]ed)?|auto|m) ?((bi|tri) ?)?(cycle|cyclist|bike)|(?<!pedal )tri cycle"
    r"|motor(i[sz]ed)? (pedal cycle|cart)|velo ?moteur": _MOTORCYCLE,
    r"(bi|pedal |push )cycle|cycle|cyclist|pedestrian|cart|animal( drawn)?|bicicleta"
    r"|velo": _NON_MOTOR,
    r"moto|motocicleta|scooter|moped|(two|2|three|3) wheel\w*|boda( ?boda)?|(auto ?)?rickshaw"
    r"|bajaj|tuk ?tuk|tricycle": _MOTORCYCLE,
    r"(mini|micro|small) ?bus|matatu|van|pick ?up|lgv|lcv|utility|utilitario"
    r"|light (good|truck|commercial)": Kind(0, 1.5),
    r"car|taxi|saloon|jeep|suv|4 ?wd|4x4|(station )?wagon|land rover|auto|automovel|automoveis"
    r"|automovil|voiture|pkw|light|ligero|leve|lv": Kind(0, 1),
    r"trailer|semi ?trailer|artic|articulated|(heavy|large) (truck|lorry|lorries)|[3-9] ?axle"
    r"|multi ?axle": Kind(1, 2.5),
    r"bus|coach|onibus|autobus|truck|lorry|lorries|tanker|hgv|mgv|hcv|hv|heavy|medium good"
    r"|2 ?axle|caminhao|caminhoes|camion|pesado|lkw|poids lourd": Kind(1, 2),
}
_TOTAL = re.compile(
    r"((grand |daily |hourly )?total|sum|all)"
    r"( (motor )?(vehicles?|veh|traffic|count|volume|classes))?"
    r"|((traffic|vehicle|daily|hourly) )?(count|volume|flow)|vehicles|veh|traffic|vph|adt"
)


def kind_of(name: str) -> Kind:
    words = folded(name)
    fitting = (kind for text, kind in _KINDS.items() if re.search(rf"\b({text})(e?s)?\b", words))
    is_count = not re.search(r"%|\b(pct|percent|share|pcu|speed|factor)\b", f"{name} {words}")
    return next(fitting, UNKNOWN) if is_count else UNKNOWN


def is_total(name: str) -> bool:
    """Whether a field or class of this name counts all vehicles together."""
    return bool(_TOTAL.fullmatch(folded(name)))


def classify(names: Sequence[str], heavy: str, pcu: str) -> list[Kind]:
    """Each class's kind by its name, overruled by the user's `heavy` list and `pcu` pairs."""
    kinds = [kind_of(name) for name in names]
    if heavy.strip():
        chosen = {_position(names, n, "[[heavy]]") for n in re.split(r"[,;\n]", heavy) if n.strip()}
        kinds = [kind._replace(heavy=float(at in chosen)) for at, kind in enumerate(kinds)]
    pair = re.compile(r"([^=]+)=\s*([0-9]+(?:[.,][0-9]+)?)\s*(?:[,;\n]\s*|$)")
    if rest := pair.sub("", pcu).strip():
        raise BlackspotError(
            tr("[[pcu]] cannot be read at '{text}'. Write it like this: bus=3, truck=2.5.").format(
                text=rest[:60]
            )
        )
    for name, units in pair.findall(pcu):
        at = _position(names, name, "[[pcu]]")
        kinds[at] = kinds[at]._replace(pcu=float(units.replace(",", ".")))
    return kinds


def _position(names: Sequence[str], wanted: str, parameter: str) -> int:
    spelt = [folded(name) for name in names]
    if folded(wanted) not in spelt:
        raise BlackspotError(
            tr("{parameter} names '{name}', which is not one of the classes: {classes}.").format(
                parameter=parameter, name=wanted.strip()[:60], classes=listing(names, 30)
            )
        )
    return spelt.index(folded(wanted))
