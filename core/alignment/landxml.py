"""Reads the alignments of a LandXML file, and nothing else in it."""

from __future__ import annotations

import codecs
import io
import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from xml.parsers import expat

from ..errors import BlackspotError
from ..i18n import tr
from ..limits import MAX_LANDXML_BYTES
from ..monitor import Monitor
from ..units import METRES_PER_FOOT

_BLOCK = 1 << 20
_DEEPEST = 50
_MOST_NODES = 500_000
_KEPT = ("Units", "CoordinateSystem", "CgPoints", "Alignments")
# Windows programs name the standard, and write their own larger set of characters.
_WIDER = {
    **dict.fromkeys(("shift_jis", "windows-31j", "x-sjis"), "cp932"),
    **dict.fromkeys(("gb2312", "gbk"), "gb18030"),
    "euc_kr": "cp949",
    "big5": "cp950",
}
_METRES = {
    "meter": 1.0,
    "millimeter": 0.001,
    "centimeter": 0.01,
    "kilometer": 1000.0,
    "foot": METRES_PER_FOOT,
    "USSurveyFoot": 1200 / 3937,
    "inch": METRES_PER_FOOT / 12,
    "mile": 5280 * METRES_PER_FOOT,
}


@dataclass(eq=False)
class Node:
    name: str
    attributes: dict[str, str]
    line: int
    children: list[Node] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    def all(self, *path: str) -> list[Node]:
        """The nodes reached by following these names down."""
        found = [self]
        for name in path:
            found = [child for node in found for child in node.children if child.name == name]
        return found

    def number(self, name: str, default: float | None = None) -> float:
        """An attribute. Only a radius may be infinite."""
        if name not in self.attributes and default is not None:
            return default
        if name.startswith("radius") and self.attributes.get(name, "").upper().startswith("INF"):
            return math.inf
        return self._float(self.attributes.get(name, ""), name)

    def hint(self, name: str) -> float | None:
        """An attribute that we can do without, if it is a usable number."""
        try:
            return self.number(name)
        except BlackspotError:
            return None

    @cached_property
    def words(self) -> list[str]:
        return "".join(self.text).split()

    def numbers(self, count: int | None = None) -> list[float]:
        """The first `count` numbers in the node's text, or else all of them."""
        words = self.words[:count]
        words += [""] * ((count or 0) - len(words))
        return [self._float(word, tr("text")) for word in words]

    def fault(self, complaint: str) -> BlackspotError:
        return BlackspotError(
            tr("<{name}> on line {line} {complaint}. Export the alignment again.").format(
                name=self.name[:40], line=self.line, complaint=complaint
            )
        )

    def _float(self, text: str, what: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e10:
            raise self.fault(tr("has no usable number as its {what}").format(what=what))
        return value


@dataclass(frozen=True, eq=False)
class LandXml:
    """`unit_m` is the metres in the file's unit of length, and `crs` is empty if it names none.

    Without `states_units`, the unit is only a guess, for which the CRS's is a better one.
    """

    alignments: list[Node]
    points: dict[str, Node]
    unit_m: float
    crs: str
    states_units: bool


def is_landxml(path: str) -> bool:
    return Path(path).suffix.lower() in (".xml", ".landxml") and Path(path).is_file()


def read_landxml(path: Path, monitor: Monitor) -> LandXml:
    if path.stat().st_size > MAX_LANDXML_BYTES:
        raise BlackspotError(
            tr("It is over {limit:,.0f} MB. Export the alignments without the surfaces.").format(
                limit=MAX_LANDXML_BYTES / 1e6
            )
        )
    root = _parse(path, monitor)
    alignments = root.all("Alignments", "Alignment")
    if not alignments:
        raise BlackspotError(tr("It holds no alignment. Export it with its alignments."))
    unit_m, stated = 1.0, [child for node in root.all("Units") for child in node.children]
    for units in stated:
        if units.attributes.get("linearUnit") not in _METRES:
            raise units.fault(tr("has an unknown linearUnit"))
        unit_m = _METRES[units.attributes["linearUnit"]]
    crs = ""
    for system in root.all("CoordinateSystem"):
        code, wkt = system.attributes.get("epsgCode"), system.attributes.get("ogcWktCode")
        crs = f"EPSG:{code}" if code else f"WKT:{wkt}" if wkt else ""
    points = [*root.all("CgPoints", "CgPoint"), *root.all("CgPoints", "CgPoints", "CgPoint")]
    by_name = {point.attributes.get("name", ""): point for point in points}
    return LandXml(alignments, by_name, unit_m, crs, bool(stated))


def on_grid(
    file: LandXml, grid_unit_m: float | None, monitor: Monitor
) -> tuple[LandXml, float | None]:
    """The file with its unit settled, and the factor from its coordinates to the CRS's.

    `grid_unit_m` is the metres in the CRS's unit. Without a projected CRS there is no factor.
    """
    if not file.states_units:
        file = replace(file, unit_m=grid_unit_m or 1.0)
        message = tr("The LandXML file states no units, so a unit of {metres:.4g} m is assumed.")
        monitor.warn(message.format(metres=file.unit_m), "unit_assumed")
    if grid_unit_m is None:
        monitor.warn(
            tr("No projected CRS is known for the file, so nothing is drawn. Give [[xy_crs]]."),
            "values_missing",
        )
        return file, None
    # Files say "foot" for any foot, and converting between two of them would move the road.
    if math.isclose(file.unit_m, grid_unit_m, rel_tol=1e-3):
        return file, 1.0
    monitor.warn(
        tr(
            "The LandXML file's unit is {file:.4g} m and its CRS's is {grid:.4g} m, so the "
            "coordinates were converted. If the road is in the wrong place, give its CRS "
            "([[xy_crs]])."
        ).format(file=file.unit_m, grid=grid_unit_m),
        "unit_assumed",
    )
    return file, file.unit_m / grid_unit_m


class _Builder:
    """Keeps the branches that we read, and only counts its way through the others."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self._refuse
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.open = [Node("", {}, 0)]
        self._skipped = self._count = 0

    def _refuse(self, *declaration: object) -> None:
        # Entities can expand without end or read other files, and LandXML has no use for them.
        raise BlackspotError(tr("It has a DOCTYPE, which LandXML never needs. Export it again."))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, depth = tag.rpartition(":")[2], len(self.open)
        if depth == 1 and name != "LandXML":
            raise BlackspotError(tr("It is XML, but not LandXML. Export it as LandXML."))
        if depth + self._skipped > _DEEPEST or self._count > _MOST_NODES:
            raise BlackspotError(tr("It holds far more than any design does. Export it again."))
        if self._skipped or (depth == 2 and name not in _KEPT):
            self._skipped += 1
            return
        self._count += 1
        node = Node(name, attributes, self.parser.CurrentLineNumber)
        self.open[-1].children.append(node)
        self.open.append(node)

    def _end(self, tag: str) -> None:
        if self._skipped:
            self._skipped -= 1
        else:
            self.open.pop()

    def _text(self, text: str) -> None:
        if not self._skipped:
            self.open[-1].text.append(text)


def _declared_codec(head: bytes) -> str | None:
    """The encoding that the first line names, since expat itself knows no multi-byte one."""
    declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""", head)
    if declared is None:
        return None
    name = declared[1].decode().lower()
    name = codecs.lookup(_WIDER.get(name, name)).name
    # A line that can be read as ASCII is not in UTF-16, whatever it says.
    return "utf-8" if name.startswith(("utf-16", "utf-32")) else _WIDER.get(name, name)


def _parse(path: Path, monitor: Monitor) -> Node:
    builder = _Builder()
    try:
        with path.open("rb") as file:
            codec = _declared_codec(file.read(200))
            file.seek(0)
            source = io.TextIOWrapper(file, codec, newline="") if codec else file
            while block := source.read(_BLOCK):
                monitor.check()
                builder.parser.Parse(block, False)
        builder.parser.Parse(b"", True)
    except (expat.ExpatError, OSError, LookupError, ValueError) as error:
        raise BlackspotError(
            tr("It cannot be read as XML ({reason}). Export it again.").format(reason=error)
        ) from error
    return builder.open[0].children[0]
