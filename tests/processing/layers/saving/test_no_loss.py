"""Whenever and however a rerun stops, the earlier results are whole."""

import errno
import itertools
import os
import resource
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from qgis.core import QgsProcessingException

from blackspot.tests.processing.layers.files import COUNTS, AtEachCheck, appending, write_file
from blackspot.tests.support import frame_of

FORMATS = ["gpkg", "shp", "csv", "xlsx", "ods", "geojson", "sqlite", "fgb", "gml"]
PLACES = [f"b.{suffix}" for suffix in FORMATS] + ["b.gpkg|layername=x", "+b.gpkg", "+b.shp"]
FEW_PLACES = ["b.gpkg", "b.shp", "b.csv", "b.gpkg|layername=x", "+b.gpkg", "+b.shp"]


class Rerun:
    """3 sections were written to the place, and 60 now are. A + in front appends them."""

    def __init__(self, run, roads, folder, place):
        self.run, self.roads, self.folder, self.name = run, roads, folder, place.lstrip("+")
        self.output = folder / self.name
        self.problems = folder / ("b.gpkg|layername=faults" if "|" in place else "faults.gpkg")
        run("segmentroutes", INPUT=roads, OUTPUT=self.output, PROBLEMS=self.problems)
        if ".gpkg" in place:
            write_file(folder / "b.gpkg", COUNTS, table="the users own")
        self.rows_after = 63 if place.startswith("+") else 60
        if place.startswith("+"):
            self.output = appending(self.output, to_km="to_km")
        self.earlier = state(folder)

    def __call__(self, feedback=None, **changes):
        given = {"INPUT": self.roads, "OUTPUT": self.output, "PROBLEMS": self.problems}
        return self.run("segmentroutes", feedback, LENGTH=0.05, **{**given, **changes})

    def has_new_rows(self):
        ends = frame_of(self.folder / self.name)["to_km"].astype(float)
        return len(ends) == self.rows_after and ends.max() == pytest.approx(3 / 0.9996, 1e-4)


def state(folder):
    """Each file's bytes. A database is its contents, since merely opening one changes bytes."""
    found = {}
    for path in folder.iterdir():
        if path.suffix in (".gpkg", ".sqlite"):
            with closing(sqlite3.connect(path)) as database:
                assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
                found[path.name] = list(database.iterdump())
        elif not path.name.endswith(("-wal", "-shm", "-journal")):
            found[path.name] = path.is_file() and path.read_bytes()
    return found


@pytest.fixture
def rerun(run, tmp_path):
    roads = write_file(tmp_path / "roads.gpkg", COUNTS)

    def prepare(place, folder=tmp_path / "Étude d'été"):
        folder.mkdir(exist_ok=True)
        return Rerun(run, roads, folder, place)

    return prepare


@pytest.mark.parametrize("place", PLACES)
def test_a_rerun_cancelled_at_any_moment(rerun, place, monkeypatch):
    monkeypatch.setattr("blackspot.processing.layers.writing._FEATURES_AT_ONCE", 30)
    monkeypatch.setattr("blackspot.processing.layers.saving.tables._ROWS_BETWEEN_CHECKS", 30)
    again = rerun(place)
    for moment in itertools.count(1):
        try:
            again(AtEachCheck(moment.__le__))
            break
        except QgsProcessingException as error:
            assert "Cancelled. Nothing was written." in str(error)
        assert state(again.folder) == again.earlier
    assert moment > 4 and again.has_new_rows()
    assert state(again.folder).keys() == again.earlier.keys()


@pytest.mark.parametrize("place", FEW_PLACES)
def test_a_last_output_that_fails(rerun, place):
    again = rerun(place)
    with pytest.raises(QgsProcessingException, match=r"PROBLEMS could not.*Nothing was changed"):
        again(PROBLEMS=f"{again.roads}/faults.gpkg|layername=x")
    assert state(again.folder) == again.earlier


@pytest.mark.parametrize("locked", ["b.shp", "b.dbf", "b.shx", "b.qml", "faults.qml"])
def test_a_file_that_windows_has_locked(rerun, monkeypatch, locked):
    again, rename = rerun("b.shp"), Path.replace

    def as_windows_does(source, target):
        if again.folder / locked in (source, target):
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", as_windows_does)
    with pytest.raises(QgsProcessingException, match=f"{locked}.*remove its layer from QGIS"):
        again()
    assert state(again.folder) == again.earlier


@pytest.mark.parametrize("begin", ["BEGIN", "BEGIN IMMEDIATE", "BEGIN EXCLUSIVE"])
def test_a_second_geopackage_that_another_program_holds(rerun, monkeypatch, begin):
    monkeypatch.setattr("blackspot.processing.layers.saving.databases._PATIENCE_S", 0.1)
    again = rerun("b.gpkg")
    with closing(sqlite3.connect(again.problems, isolation_level=None)) as other:
        other.execute("PRAGMA journal_mode = DELETE")
        other.execute(begin)
        other.execute("SELECT * FROM gpkg_contents").fetchall()
        with pytest.raises(QgsProcessingException, match=r"in use.*Nothing was changed"):
            again()
    assert state(again.folder) == again.earlier


@pytest.mark.parametrize("place", FEW_PLACES)
def test_a_process_that_is_killed_leaves_each_file_old_or_new(rerun, place, tmp_path, monkeypatch):
    again, rename, left = rerun(place), Path.replace, []

    def note_what_would_be_left(*details):
        left.append(tmp_path / f"killed {len(left)}")
        # Another process does the copying, which would otherwise release SQLite's locks.
        subprocess.run(["cp", "-r", again.folder, left[-1]], check=True)

    def replace(source, target):
        note_what_would_be_left()
        rename(source, target)
        note_what_would_be_left()

    monkeypatch.setattr(Path, "replace", replace)
    again(AtEachCheck(note_what_would_be_left))
    later = state(again.folder)
    assert later != again.earlier and len(left) > 4
    for found in map(state, left):
        for name, old in again.earlier.items():
            assert found[name] in (old, later[name]), name


@contextmanager
def largest_file(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_file_that_stops_short_is_an_error(run, tmp_path, suffix):
    given = {"INPUT": write_file(tmp_path / "roads.gpkg", COUNTS), "LENGTH": 0.005}
    output = tmp_path / f"b.{suffix}"
    run("segmentroutes", OUTPUT=output, **given)
    size = max(path.stat().st_size for path in tmp_path.glob("b.*") if path.suffix != ".qml")
    for path in tmp_path.glob("b.*"):
        path.unlink()
    # The end of a GeoPackage is its spatial index, which it can do without.
    for limit in (size // 2, size - 30 if suffix != "gpkg" else size * 2 // 3):
        with pytest.raises(QgsProcessingException, match="OUTPUT could not"), largest_file(limit):
            run("segmentroutes", OUTPUT=output, **given)
        assert [path.name for path in tmp_path.iterdir() if "roads" not in path.name] == []


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "none", disk]).returncode:
        pytest.skip("Only root can make a small disk")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.parametrize("place", PLACES)
def test_a_disk_that_fills_at_any_point(rerun, small_disk, place):
    again, filler = rerun(place, small_disk / "results"), small_disk / "filler"
    for free_pages in (0, 1, 3, 6, 12, 20, 28, 36, 46, 58, 72, 90, 120, 300):
        filler.unlink(missing_ok=True)
        filler.write_bytes(bytes(shutil.disk_usage(small_disk).free - 4096 * free_pages))
        try:
            again()
            break
        except QgsProcessingException as error:
            assert "could not be written" in str(error) and "Nothing was changed" in str(error)
        filler.unlink()
        assert state(again.folder) == again.earlier
    filler.unlink()
    assert free_pages > 0 and again.has_new_rows()


@contextmanager
def without_roots_rights():
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_folder_that_may_not_be_written_to(run, suffix):
    with tempfile.TemporaryDirectory() as name:
        given = {"INPUT": write_file(Path(name, "roads.geojson"), COUNTS), "K": 0.5}
        run("empiricalbayes", **given)  # Python's own files may be closed to the other user.
        Path(name).chmod(0o555)
        with pytest.raises(QgsProcessingException, match="denied"), without_roots_rights():
            run("empiricalbayes", OUTPUT=f"{name}/b.{suffix}", **given)
        assert os.listdir(name) == ["roads.geojson"]  # noqa: PTH208
