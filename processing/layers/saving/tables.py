"""Changing one table of a file through GDAL, and leaving its other tables alone.

A failure can leave the file half changed, so it must be a copy.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ....core.i18n import tr
from ....core.monitor import Monitor
from ..dressing import STYLE_NAME, STYLES_TABLE
from ..ogr_files import first_value, open_for_reading, quiet_gdal, quoted
from .databases import sqlite_failure

_ROWS_BETWEEN_CHECKS = 2_000
# GDAL and QGIS number a GeoPackage's tables in the order of their rows in these.
_CATALOGUES = ("gpkg_contents", "gpkg_geometry_columns")


def replace_table(
    path: Path, name: str, staged: Path, monitor: Monitor, as_first: bool, spatialite_column: str
) -> None:
    """Puts the staged GeoPackage's table `name`, and its style if it has one, in the file.

    `spatialite_column` names the geometry if the table is for QGIS's SpatiaLite provider.
    """
    geometry = spatialite_column or "geom"
    with _editing(path, staged) as (dataset, source):
        places = _places(dataset, name, as_first)
        if (position := _position(dataset, name)) is not None:
            _succeeded(dataset.DeleteLayer(position))
        rows = source.GetLayerByName(name)
        _copy_rows(rows, _create(dataset, name, rows, geometry), monitor, keep_ids=True)
        for catalogue, place in places.items():
            _run(dataset, "UPDATE", catalogue, f"SET rowid = {place}", _where("table_name", name))
        _restyle(dataset, name, source.GetLayerByName(STYLES_TABLE), geometry)
        if spatialite_column and dataset.GetLayerByName(STYLES_TABLE) is not None:
            # That provider looks for no schema, where GDAL's looks for an empty one.
            of_table = _where("f_table_name", name)
            _run(dataset, "UPDATE", STYLES_TABLE, "SET f_table_schema = NULL", of_table)


def append_rows(path: Path, name: str, staged: Path, monitor: Monitor) -> None:
    with _editing(path, staged) as (dataset, source):
        table = _made(dataset.GetLayerByName(name))
        _copy_rows(source.GetLayer(0), table, monitor, keep_ids=False)


def mark_as_utc(path: Path, names: list[str]) -> None:
    """Ends these times in a new GeoPackage with Z, which older releases of QGIS leave out."""
    if not names or path.suffix.lower() != ".gpkg":
        return
    with _editing(path, path) as (dataset, _):
        table = dataset.GetLayer(0)
        for name in {field.GetName() for field in table.schema}.intersection(names):
            column = quoted(name)
            change = f"SET {column} = {column} || 'Z' WHERE {column} NOT LIKE '%Z'"
            _run(dataset, "UPDATE", quoted(table.GetName()), change)


@contextmanager
def _editing(path: Path, staged: Path) -> Iterator[tuple[Any, Any]]:
    with quiet_gdal(raising=False):
        try:
            flags, options = gdal.OF_VECTOR | gdal.OF_UPDATE, ["LIST_ALL_TABLES=YES"]
            dataset = _made(gdal.OpenEx(str(path), flags, open_options=options))
            yield dataset, _made(open_for_reading(str(staged)))
        except RuntimeError as error:
            raise sqlite_failure(str(error)) from None


def _position(dataset: Any, name: str) -> int | None:
    names = [dataset.GetLayer(at).GetName().casefold() for at in range(dataset.GetLayerCount())]
    return names.index(name.casefold()) if name.casefold() in names else None


def _create(dataset: Any, name: str, like: Any, geometry: str) -> Any:
    options = [f"FID={like.GetFIDColumn()}", f"GEOMETRY_NAME={geometry}", "LAUNDER=NO"]
    table = _made(dataset.CreateLayer(name, like.GetSpatialRef(), like.GetGeomType(), options))
    for field in like.schema:
        _succeeded(table.CreateField(field))
    return table


def _places(dataset: Any, name: str, as_first: bool) -> dict[str, int]:
    """The rows to give the table in the catalogues. A project may refer to it by number."""
    places = {}
    value, rows = ("min(rowid) - 1", "") if as_first else ("rowid + 0", _where("table_name", name))
    for catalogue in _CATALOGUES if dataset.GetDriver().ShortName == "GPKG" else ():
        place = first_value(dataset, " ".join(["SELECT", value, "FROM", catalogue, rows]))
        if place is not None:
            places[catalogue] = int(place)
    return places


def _restyle(dataset: Any, name: str, new: Any, geometry: str) -> None:
    """Our earlier style goes. The user's own stay, but are no longer the default."""
    of_table = _where("f_table_name", name)
    ours = f"{of_table} AND styleName = {_text(STYLE_NAME)}"
    styles = dataset.GetLayerByName(STYLES_TABLE)
    if styles is not None:
        _run(dataset, "UPDATE", STYLES_TABLE, "SET useAsDefault = 0", of_table)
        _run(dataset, "DELETE FROM", STYLES_TABLE, ours)
    if new is not None:
        styles = _create(dataset, STYLES_TABLE, new, "") if styles is None else styles
        _copy_rows(new, styles, Monitor(), keep_ids=False)
        renaming = f"SET f_geometry_column = {_text(geometry)}"
        _run(dataset, "UPDATE", STYLES_TABLE, renaming, ours, "AND f_geometry_column <> ''")


def _copy_rows(source: Any, target: Any, monitor: Monitor, keep_ids: bool) -> None:
    layout, total = target.GetLayerDefn(), source.GetFeatureCount()
    positions = [layout.GetFieldIndex(field.GetName()) for field in source.schema]
    copied = 0
    _succeeded(target.StartTransaction())
    for row in source:
        if copied % _ROWS_BETWEEN_CHECKS == 0:
            monitor.progress(copied / total)
        new = ogr.Feature(layout)
        new.SetFromWithMap(row, True, positions)
        new.SetFID(row.GetFID() if keep_ids else ogr.NullFID)
        _succeeded(target.CreateFeature(new))
        copied += 1
    _succeeded(copied != total or target.CommitTransaction() or target.SyncToDisk())


def _run(dataset: Any, *words: str) -> None:
    gdal.ErrorReset()
    first_value(dataset, " ".join(words))
    _succeeded(gdal.GetLastErrorType() >= gdal.CE_Failure)


def _made(thing: Any) -> Any:
    _succeeded(thing is None)
    return thing


def _succeeded(error_code: int) -> None:
    if error_code:
        raise sqlite_failure(gdal.GetLastErrorMsg() or tr("The file refused the change"))


def _where(column: str, name: str) -> str:
    return f"WHERE lower({column}) = lower({_text(name)})"


def _text(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"
