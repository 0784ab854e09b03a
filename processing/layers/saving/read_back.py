"""Checks that a file is whole. GDAL and QGIS keep quiet about a write that fails on closing."""

from __future__ import annotations

import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any
from xml.parsers import expat

from osgeo import gdal
from qgis.core import QgsVectorFileWriter

from ....core.i18n import tr
from ....core.replacement import require_room
from ....core.tables.files import WORKBOOK_SUFFIXES
from ..ogr_files import first_value, open_for_reading, quiet_gdal

_LINE_SUFFIXES = (".csv", ".tsv")
_DBF_HEADER = struct.Struct("<4xIHH")


def require_whole(path: Path, rows: int) -> None:
    """Raises an `OSError` unless the file can be read to its end, and has at least these rows."""
    require_room(path.parent)
    suffix = path.suffix.lower()
    is_whole = (
        path.exists()
        and (suffix not in WORKBOOK_SUFFIXES or _is_whole_workbook(path))
        and (suffix not in _LINE_SUFFIXES or _ends_its_last_line(path))
        and (suffix not in (".shp", ".dbf") or _is_whole_dbf(path.with_suffix(".dbf"), rows))
        and (not _can_be_read(suffix) or count_rows(path) >= (rows or _least_when_empty(suffix)))
    )
    if not is_whole:
        raise OSError(tr("What was written does not read back whole"))


def count_rows(path: Path) -> int:
    """The rows of all its tables, found by reading them; -1 if the file is damaged."""
    with quiet_gdal(raising=False):
        dataset = open_for_reading(str(path))
        if dataset is None:
            return -1
        tables = [dataset.GetLayer(at) for at in range(dataset.GetLayerCount())]
        if dataset.GetDriver().ShortName not in ("GPKG", "SQLite"):
            counts = [_count_by_reading(table) for table in tables]
            return -1 if -1 in counts else sum(counts)
        if first_value(dataset, "PRAGMA quick_check") != "ok":
            return -1
        for table in tables:
            table.SetAttributeFilter("1 = 1")  # Or the count that the file states is believed.
        return sum(table.GetFeatureCount() for table in tables)


def _count_by_reading(table: Any) -> int:
    gdal.ErrorReset()
    count = 0
    try:
        while table.GetNextFeature() is not None and gdal.GetLastErrorType() < gdal.CE_Failure:
            count += 1
    except RuntimeError:
        return -1
    return -1 if gdal.GetLastErrorType() >= gdal.CE_Failure else count


def _can_be_read(suffix: str) -> bool:
    """An SQL dump, for one, can only be written."""
    driver = gdal.GetDriverByName(QgsVectorFileWriter.driverForExtension(suffix))
    return driver is None or driver.GetMetadataItem("DCAP_OPEN") == "YES"


def _least_when_empty(suffix: str) -> int:
    """GDAL cannot open every format's empty table."""
    return 0 if suffix in (".gpkg", ".sqlite", ".shp", ".dbf", ".geojson") else -1


def _ends_its_last_line(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2, 0))
        return b"\n" in file.read()


def _is_whole_dbf(path: Path, rows: int) -> bool:
    """GDAL opens a Shapefile whose table is cut short as one with no fields."""
    if not path.exists() or path.stat().st_size < _DBF_HEADER.size:
        return False
    with path.open("rb") as file:
        count, header_bytes, row_bytes = _DBF_HEADER.unpack(file.read(_DBF_HEADER.size))
    has_its_rows = path.stat().st_size >= header_bytes + count * row_bytes
    return header_bytes > 0 and count >= rows and has_its_rows


def _is_whole_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as book:
            for name in [name for name in book.namelist() if name.endswith(".xml")]:
                with book.open(name) as part:
                    expat.ParserCreate().ParseFile(part)
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError):
        return False
    return True
