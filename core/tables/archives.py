"""The tables in a ZIP, as open-data sites publish them."""

from __future__ import annotations

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from .zipped_xml import ZIP_FAULTS, most_unpacked, require_bounded, too_large

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods")
TABLE_SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
MOST_TABLES = 400
# A ZIP with one of these is a layer, which QGIS opens, whatever notes come with it.
_LAYER_SUFFIXES = (".shp", ".gpkg", ".geojson", ".gdbtable", ".tab", ".mif", ".kml", ".gml", ".fgb")
_BLOCK = 1 << 20


def is_zip_of_tables(path: str | Path) -> bool:
    """True of a damaged ZIP too, so that reading it says what is wrong."""
    if Path(path).suffix.lower() != ".zip" or not Path(path).is_file():
        return False
    with suppress(*ZIP_FAULTS), zipfile.ZipFile(path) as archive:
        suffixes = {_name(part).suffix.lower() for part in archive.infolist()}
        return bool(suffixes & set(TABLE_SUFFIXES)) and not suffixes & set(_LAYER_SUFFIXES)
    return True


@contextmanager
def unpacked(path: Path, monitor: Monitor) -> Iterator[list[Path]]:
    """Its tables as temporary files, in the order of their names, with any .txt last."""
    with tempfile.TemporaryDirectory(prefix="blackspot") as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                require_bounded(archive)
                files = [
                    _unpack(archive, part, Path(folder, str(at), name), monitor)
                    for at, (name, part) in enumerate(_tables(archive))
                ]
            if sum(map(_unpacked_size, files)) > most_unpacked(path):
                raise too_large()
        except ZIP_FAULTS as error:
            text = tr("It is damaged, has a password or could not be unpacked. Unpack it yourself.")
            raise BlackspotError(text) from error
        yield files


def wrong_number_of_tables() -> BlackspotError:
    text = tr("It holds no table, or more than {most}. Save those that you need as CSV files.")
    return BlackspotError(text.format(most=MOST_TABLES))


def _name(part: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(part.filename.replace("\\", "/"))


def _tables(archive: zipfile.ZipFile) -> list[tuple[str, zipfile.ZipInfo]]:
    """Each with a name that is safe on any disk: 2019/crashes.csv is '2019 crashes.csv'."""
    parts = [
        part
        for part in archive.infolist()
        if _name(part).suffix.lower() in TABLE_SUFFIXES
        and not _name(part).name.startswith((".", "~$"))
    ]
    if not 0 < len(parts) <= MOST_TABLES:
        raise wrong_number_of_tables()
    are_in_folders = len({_name(part).parent for part in parts}) > 1
    parts.sort(key=lambda part: (_name(part).suffix.lower() == ".txt", part.filename))
    names = [" ".join(_name(part).parts[-2 if are_in_folders else -1 :]) for part in parts]
    safe = ["".join(c if c.isalnum() or c in " .,()-" else "_" for c in name) for name in names]
    return [(name[-80:], part) for name, part in zip(safe, parts)]


def _unpack(archive: zipfile.ZipFile, part: zipfile.ZipInfo, path: Path, monitor: Monitor) -> Path:
    path.parent.mkdir()
    with archive.open(part) as packed, path.open("wb") as file:
        while block := packed.read(_BLOCK):
            monitor.check()
            file.write(block)
    return path


def _unpacked_size(path: Path) -> int:
    """A workbook in the ZIP is an archive too."""
    with suppress(*ZIP_FAULTS), zipfile.ZipFile(path) as book:
        return sum(part.file_size for part in book.infolist())
    return path.stat().st_size
