"""A layer in memory: a `core` table, plus what QGIS needs to write it out again unchanged."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsField,
    QgsGeometry,
    QgsWkbTypes,
)

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.monitor import Monitor
from ...core.routes import wkb
from ...core.routes.earth import LONGEST_CHORD_M
from ...core.routes.geometry import Lines, Points
from ...core.routes.sections import Sections
from ...core.tables.table import Table
from .columns import Moments
from .locations import Location
from .projection import to_ground

Kind = QgsWkbTypes.Type
Family = QgsWkbTypes.GeometryType


@dataclass(frozen=True, eq=False)
class Layer(Table):
    """`shapes` holds each row's WKB or None, and is None itself for a plain table.

    `definitions` are the QGIS fields of the columns that came from a layer, and `originals` the
    QGIS values of those that a DataFrame cannot hold exactly (times, lists, binary).
    `properties` travel from step to step and are saved with the style, under `blackspot/`.
    """

    shapes: np.ndarray | None = None
    wkb_type: Any = Kind.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)
    transforms: QgsCoordinateTransformContext = field(default_factory=QgsCoordinateTransformContext)
    definitions: Mapping[str, QgsField] = field(default_factory=dict)
    originals: Mapping[str, np.ndarray | Moments] = field(default_factory=dict)
    properties: Mapping[str, str] = field(default_factory=dict)
    source: Location = field(default_factory=lambda: Location(""))
    monitor: Monitor = field(default_factory=Monitor)
    # Shared by the copies that have the same rows and shapes, so a chain converts them once.
    derived: dict[str, Any] = field(default_factory=dict, repr=False)

    @staticmethod
    def of_table(table: Table, monitor: Monitor) -> Layer:
        return Layer(table.name, table.frame, table.row_ids, table.synonyms, monitor=monitor)

    @property
    def has_lines(self) -> bool:
        return self._family() == Family.LineGeometry

    @property
    def has_points(self) -> bool:
        return self._family() == Family.PointGeometry

    def lines(self) -> Lines:
        """The lines, with curves as short segments and no segment longer than a kilometre."""
        if "lines" not in self.derived:
            self._require(self.has_lines, tr("'{table}' has no lines. Choose a line layer."))
            self.monitor.check()
            lines = wkb.read_lines(map(_straightened, np.asarray(self.shapes)))
            lines = replace(lines, ground=self._line_ground(lines))
            self.monitor.check()
            # A long segment lies where the layer's CRS draws it, which is not along its chord.
            finer = lines.subdivided(LONGEST_CHORD_M)
            if finer is not lines:
                finer = replace(finer, ground=self._line_ground(finer))
            self.derived["lines"] = finer
        return self.derived["lines"]

    def points(self) -> Points:
        """One point a row: NaN for a row with none, and the mean for a row with several."""
        xy, rows = self._point_parts()
        if len(rows) != len(self) or (rows != np.arange(len(self))).any():
            xy = pd.DataFrame(xy).groupby(rows).mean().reindex(range(len(self))).to_numpy()
        return self.place(xy, self.crs)

    def all_points(self) -> tuple[Points, np.ndarray]:
        """Every point, those of multipoints too, and the row of each."""
        xy, rows = self._point_parts()
        return self.place(xy, self.crs), rows

    def place(self, xy: np.ndarray, crs: QgsCoordinateReferenceSystem) -> Points:
        """Coordinates in any CRS, as points on the ground."""
        self._require(
            crs.isValid(),
            tr(
                "'{table}' has no CRS, so nothing on it can be measured. Set its CRS in the "
                "layer's properties, or with the Assign projection tool."
            ),
        )
        return Points(xy, to_ground(xy, crs, self.transforms, self.monitor))

    def sections(self) -> Sections:
        """The rows as sections, with their lines if they have any."""
        sections = Sections(self, self.lines() if self.has_lines else None, self.monitor)
        earlier = self.derived.get("sections")
        if earlier is not None and "routes" in vars(earlier):
            vars(sections)["routes"] = earlier.routes
        self.derived["sections"] = sections
        return sections

    def with_fields(self, added: pd.DataFrame, replacing: Iterable[str] = ()) -> Layer:
        """The layer with more fields, row for row, in place of any with the same names.

        `replacing` names further fields of an earlier run to drop; `#` stands for digits. A
        user's field whose name differs only in case is kept under a new name, since most formats
        could not hold both.
        """
        stale = [c for c in self.frame if c in added or any(matches(p, c) for p in replacing)]
        if stale:
            self.monitor.info(tr("Fields replaced: {names}.").format(names=", ".join(stale)))
        kept = self.without(stale)
        added = added.reset_index(drop=True)
        by_folded_name = {name.casefold(): name for name in added}
        for name in [c for c in kept.frame if c.casefold() in by_folded_name]:
            kept = kept.renamed(name, avoiding=added.columns)
        return replace(kept, frame=pd.concat([kept.frame, added], axis=1))

    def without(self, names: Iterable[str]) -> Layer:
        names = list(names)
        return replace(
            self,
            frame=self.frame.drop(columns=names) if names else self.frame,
            definitions={k: v for k, v in self.definitions.items() if k not in names},
            originals={k: v for k, v in self.originals.items() if k not in names},
        )

    def renamed(self, name: str, avoiding: Iterable[str] = ()) -> Layer:
        """The layer with a field whose name is needed moved to a free name."""
        taken = {other.casefold() for other in (*self.frame.columns, *avoiding)}
        candidates = (f"{name[:7]}_{number}" for number in range(1, len(taken) + 2))
        new = next(candidate for candidate in candidates if candidate.casefold() not in taken)
        self.monitor.info(
            tr("The field '{old}' is written as '{new}', since its name is needed.").format(
                old=name, new=new
            )
        )
        return replace(
            self,
            frame=self.frame.rename(columns={name: new}),
            definitions={new if k == name else k: v for k, v in self.definitions.items()},
            originals={new if k == name else k: v for k, v in self.originals.items()},
        )

    def with_properties(self, **properties: str) -> Layer:
        return replace(self, properties={**self.properties, **properties})

    def take(self, rows: np.ndarray) -> Layer:
        """These rows, in this order."""
        return replace(
            self,
            frame=self.frame.iloc[rows].reset_index(drop=True),
            row_ids=self.row_id(rows),
            shapes=None if self.shapes is None else self.shapes[rows],
            originals={name: values[rows] for name, values in self.originals.items()},
            derived={},
        )

    def with_table(self, frame: pd.DataFrame) -> Layer:
        """A new table in this layer's CRS, to be given `with_lines` or `with_points`."""
        return Layer(
            self.name,
            frame.reset_index(drop=True),
            crs=self.crs,
            transforms=self.transforms,
            monitor=self.monitor,
        )

    def with_lines(self, lines: Lines) -> Layer:
        """The same rows with new geometry in the same CRS. `lines.owner` are the rows."""
        multi = len(np.unique(lines.owner)) < len(lines)
        kind = Kind.MultiLineString if multi else Kind.LineString
        kind = kind if lines.z is None else QgsWkbTypes.addZ(kind)
        kind = kind if lines.m is None else QgsWkbTypes.addM(kind)
        self.monitor.check()
        shapes = wkb.write_lines(lines, len(self), multi)
        return replace(self, shapes=shapes, wkb_type=kind, derived={"lines": lines})

    def with_points(self, xy: np.ndarray, crs: QgsCoordinateReferenceSystem | None = None) -> Layer:
        """The same rows as points, in this layer's CRS unless another is given."""
        crs = self.crs if crs is None else crs
        return replace(self, shapes=wkb.write_points(xy), wkb_type=Kind.Point, crs=crs, derived={})

    def _family(self) -> Any:
        """Lines, points or neither. A layer of mixed types goes by its first shape."""
        family = QgsWkbTypes.geometryType(self.wkb_type)
        if family == Family.UnknownGeometry and self.shapes is not None:
            return next((geometry_of(shape).type() for shape in self.shapes if shape), family)
        return family

    def _point_parts(self) -> tuple[np.ndarray, np.ndarray]:
        self._require(self.has_points, tr("'{table}' has no points. Choose a point layer."))
        return wkb.read_points(np.asarray(self.shapes))

    def _line_ground(self, lines: Lines) -> np.ndarray:
        ground = self.place(lines.xy, self.crs).ground
        lost = np.flatnonzero(np.isnan(ground[:, 0]))
        if len(lost):
            x, y = lines.xy[lost[0]]
            raise BlackspotError(
                tr(
                    "'{table}', row {row}: the point {x:.10g}, {y:.10g} has no place on the globe "
                    "in the layer's CRS, {crs}. The CRS is probably wrong; assign the right one."
                ).format(
                    table=self.name,
                    row=self.row_id(lines.owner[lines.vertex_part[lost[0]]]),
                    x=x,
                    y=y,
                    crs=self.crs.authid() or self.crs.description(),
                )
            )
        return ground

    def _require(self, holds: bool, message: str) -> None:
        if not holds:
            raise BlackspotError(message.format(table=self.name))


def matches(pattern: str, name: str) -> re.Match[str] | None:
    """Matches a field's name against a pattern in which `#` stands for digits."""
    return re.fullmatch(r"(\d+)".join(map(re.escape, pattern.split("#"))), name)


def geometry_of(shape: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(shape)
    return geometry


def _straightened(shape: bytes | None) -> bytes | None:
    if not shape or wkb.kind_of(shape) in (wkb.LINE, wkb.MULTI_LINE):
        return shape
    geometry = geometry_of(shape)
    return None if geometry.isNull() else bytes(geometry.constGet().segmentize().asWkb())
