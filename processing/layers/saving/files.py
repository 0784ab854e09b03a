"""Outputs that go to files: whole files, and tables in them."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from qgis.core import QgsDataSourceUri

from ....core.errors import BlackspotError
from ....core.i18n import tr
from ....core.layer import Layer
from ....core.monitor import Monitor
from ....core.replacement import Replacement, require_writable
from ....core.tables.files import WORKBOOK_SUFFIXES
from ..dressing import SPREADSHEET_SUFFIXES, STYLES_TABLE, style_file, warn_unstyled
from ..locations import SHAPEFILE_SUFFIXES, Location, provider_and_address
from ..ogr_files import dataset_files, table_names
from ..zones import utc_fields
from .databases import DatabaseFile, is_database
from .destination import Destination
from .read_back import count_rows, require_whole
from .tables import append_rows, mark_as_utc, replace_table

# What describes an earlier file, and would be believed of the new one.
_COMPANIONS = {
    ".shp": SHAPEFILE_SUFFIXES,
    ".dbf": SHAPEFILE_SUFFIXES,
    ".gml": (".gfs", ".xsd"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm", ".gpkg-journal"),
}


class Files:
    """Nothing that was there changes before `replacement` is put in place, or a database
    is committed."""

    def __init__(self, replacement: Replacement) -> None:
        self._replacement = replacement
        self._new: dict[Path, Path] = {}
        self._databases: dict[Path, DatabaseFile] = {}

    def stage_text(self, path: Path, text: str) -> None:
        self._replacement.aside(path).write_text(text, encoding="utf-8")

    def stage(
        self, output: Destination, layer: Layer, may_style_beside: bool, monitor: Monitor
    ) -> Location:
        """Gives the file that will hold the rows, and their table if it may have several."""
        location = output.location
        path = Path(os.path.realpath(location.path))
        require_writable(path)
        holds_something = path in self._new or (path.exists() and path.stat().st_size > 0)
        if output.appends or (holds_something and (location.table or is_database(path))):
            return self._stage_table(output, layer, path, may_style_beside, monitor)
        return self._stage_file(output, layer, path, may_style_beside, monitor)

    def database_at(self, location: Location) -> DatabaseFile | None:
        """The database that is waiting to be committed there, if any."""
        return self._databases.get(Path(os.path.realpath(location.path)))

    def close(self) -> None:
        for database in self._databases.values():
            database.close()

    def _stage_file(
        self, output: Destination, layer: Layer, path: Path, beside: bool, monitor: Monitor
    ) -> Location:
        given, table = Path(output.location.path), output.location.table
        aside = self._replacement.aside(path)
        new = _file_made(Location.of(output.write(layer, aside, monitor, table)).path)
        mark_as_utc(new, utc_fields(layer))
        require_whole(new, len(layer))
        self._new[path] = new
        if new.name != aside.name:
            given = path.with_name(new.name)
        suffix = new.suffix.lower()
        for companion in _COMPANIONS.get(suffix, ()):
            self._replacement.retire(path.with_name(new.name).with_suffix(companion))
        if suffix in SPREADSHEET_SUFFIXES:
            return Location(str(given), table)
        if beside and not table:
            self._stage_style_file(output, str(new), given, monitor)
        elif is_database(new):
            _save_style_inside(output, new)
        else:
            warn_unstyled(given.name, monitor)
        return Location(str(given), table)

    def _stage_table(
        self, output: Destination, layer: Layer, path: Path, beside: bool, monitor: Monitor
    ) -> Location:
        location = output.location
        table = location.opened_table() if output.appends else location.table or path.stem
        self._refuse_other_sheets(output, path, table)
        rows = self._replacement.scratch_folder(path) / "rows.gpkg"
        output.write(layer, rows, monitor.stage(0, 0.5), table)
        mark_as_utc(rows, utc_fields(layer))
        require_whole(rows, len(layer))
        copy, rest = self._copy_of(path, monitor), monitor.stage(0.5, 1)
        if output.appends:
            least = count_rows(copy) + len(layer)
            append_rows(copy, table, rows, rest)
        else:
            least = len(layer)
            self._replace_table(output, copy, table, rows, beside, rest)
        require_whole(copy, least)
        rows.unlink()
        return Location(location.path, table)

    def _replace_table(
        self,
        output: Destination,
        copy: Path,
        table: str,
        rows: Path,
        beside: bool,
        monitor: Monitor,
    ) -> None:
        location = output.location
        names = [name for name in table_names(str(copy)) if name != STYLES_TABLE]
        others = [name for name in names if name.casefold() != table.casefold()]
        # QGIS gives a style file to every table of the file that has no style of its own.
        was_ours = names[:1] == [table] and style_file(location.path).exists()
        beside = beside and location.is_whole_file and (not others or was_ours)
        if beside:
            self._stage_style_file(output, str(rows), Path(location.path), monitor)
        if others or not beside:
            _save_style_inside(output, rows)
        if others and location.is_whole_file:
            text = tr("{name} is the table '{table}' of '{file}'. Its other tables stay.")
            monitor.info(text.format(name=output.name, table=table, file=Path(location.path).name))
        provider, address = provider_and_address(output.text)
        geometry = QgsDataSourceUri(address).geometryColumn() if provider == "spatialite" else ""
        replace_table(copy, table, rows, monitor, location.is_whole_file, geometry)

    def _stage_style_file(
        self, output: Destination, written: str, place: Path, monitor: Monitor
    ) -> None:
        if style := output.dressing.as_text(written, place.suffix):
            self.stage_text(style_file(str(place)), style)
        else:
            warn_unstyled(place.name, monitor)

    def _refuse_other_sheets(self, output: Destination, path: Path, table: str) -> None:
        is_workbook = path.suffix.lower() in WORKBOOK_SUFFIXES
        if is_workbook and path not in self._new and set(table_names(str(path))) - {table}:
            text = tr(
                "{name} cannot go into '{file}', since its other sheets would lose their "
                "formulas and formats. Save it as a file of its own."
            )
            raise BlackspotError(text.format(name=output.name, file=path.name))

    def _copy_of(self, path: Path, monitor: Monitor) -> Path:
        """The file that will take this one's place, and may be changed until then."""
        if path not in self._new and is_database(path):
            folder = self._replacement.scratch_folder(path)
            self._databases[path] = DatabaseFile(path, folder, monitor)
            self._new[path] = self._databases[path].copy
        elif path not in self._new:
            self._new[path] = self._copy_aside(path)
        return self._new[path]

    def _copy_aside(self, path: Path) -> Path:
        copy = self._replacement.aside(path)
        if path.is_dir():
            return Path(shutil.copytree(path, copy))
        companions = map(path.with_suffix, _COMPANIONS.get(path.suffix.lower(), ()))
        for file in {path, *dataset_files(str(path)), *filter(Path.exists, companions)}:
            shutil.copyfile(file, copy.with_name(file.name))
            self._replacement.retire(file)
        return copy


def _file_made(named: str) -> Path:
    """A Shapefile's extension is always in lower case, and one with no shapes is only a .dbf."""
    path = Path(named)
    others = (".shp", ".dbf") if path.suffix.lower() in (".shp", ".dbf") else ()
    return next(filter(Path.exists, (path, *map(path.with_suffix, others))), path)


def _save_style_inside(output: Destination, database: Path) -> None:
    if not output.dressing.save_in_database(str(database)):
        raise OSError(tr("Its style could not be saved"))
