"""Using the datum transformations that the user chose for the project.

QGIS uses a choice only between the very two CRSs that it was made for, usually a layer's and the
map's. We measure in WGS 84, and so pass through those two on the way, or layers that meet on the
map would be metres apart.
"""

from __future__ import annotations

from collections import Counter

from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsReadWriteContext,
)
from qgis.PyQt.QtXml import QDomDocument, QDomElement

Pair = tuple[Crs, Crs]

_WGS84 = "EPSG:4326"


def route(source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> list[Crs]:
    """The CRSs to pass through, from `source` to `target`, both included."""
    chosen = _chosen_pairs(context)
    # Of two choices between the same datums, that made for these very CRSs is used.
    chosen.sort(key=lambda pair: -sum(crs in (source, target) for crs in pair))
    outward = _reachable(source, chosen)
    if _datum(target) in outward:
        return [source, *outward[_datum(target)], target]
    inward = _reachable(target, chosen)
    return [source, *_to_hub(outward, chosen), *_to_hub(inward, chosen)[::-1], target]


def _reachable(start: Crs, chosen: list[Pair]) -> dict[str, list[Crs]]:
    """The shortest way to each datum that the choices lead to."""
    ways: dict[str, list[Crs]] = {_datum(start): []}
    waiting = list(ways)
    while waiting:
        datum = waiting.pop(0)
        for one, other in (way for pair in chosen for way in (pair, pair[::-1])):
            if _datum(one) == datum and _datum(other) not in ways:
                ways[_datum(other)] = [*ways[datum], one, other]
                waiting.append(_datum(other))
    return ways


def _to_hub(ways: dict[str, list[Crs]], chosen: list[Pair]) -> list[Crs]:
    """Linked datums all leave by the same one: WGS 84, or else that of the map."""
    ends = Counter(sorted(_datum(end) for _, end in chosen if _datum(end) in ways))
    if _WGS84 in ways or not ends:
        return ways.get(_WGS84, [])
    return ways[ends.most_common(1)[0][0]]


def _datum(crs: Crs) -> str:
    return crs.geographicCrsAuthId() or crs.toWkt()


def _chosen_pairs(context: QgsCoordinateTransformContext) -> list[Pair]:
    """Read from XML, since `coordinateOperations` names a CRS by a code, which some lack."""
    if not context.coordinateOperations():
        return []
    document = QDomDocument()
    root = document.createElement("root")
    context.writeXml(root, QgsReadWriteContext())
    nodes = root.elementsByTagName("srcDest")
    choices = [nodes.at(at) for at in range(nodes.count())]
    return [
        (_crs(choice.firstChildElement("src")), _crs(choice.firstChildElement("dest")))
        for choice in choices
    ]


def _crs(element: QDomElement) -> Crs:
    crs = Crs()
    crs.readXml(element)
    return crs
