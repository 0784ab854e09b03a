import errno
import os
from pathlib import Path

import pytest

from blackspot.core.replacement import Replacement

OLD = {"a.shp": "old a", "a.dbf": "old b", "a.qix": "old index"}


@pytest.fixture
def folder(tmp_path):
    for name, text in OLD.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def texts(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def replace_all(folder):
    with Replacement() as replacement:
        main = replacement.aside(folder / "a.shp")
        for suffix in (".shp", ".dbf", ".prj"):
            main.with_suffix(suffix).write_text("new")
        replacement.retire(folder / "a.qix")
        replacement.put_in_place()


def test_files_written_together_move_together(folder):
    (folder / "a.dbf").chmod(0o660)
    replace_all(folder)
    assert texts(folder) == dict.fromkeys(["a.shp", "a.dbf", "a.prj"], "new")
    assert (folder / "a.dbf").stat().st_mode & 0o777 == 0o660


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.parametrize("locked", [*OLD, "a.prj"])
def test_a_file_that_is_locked_brings_the_others_back(folder, monkeypatch, locked, has_links):
    rename = Path.replace

    def as_windows_does(source, target):
        if folder / locked in (source, target):
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    def no_link(*paths):
        raise OSError(errno.EPERM, "No links on this disk")

    monkeypatch.setattr(Path, "replace", as_windows_does)
    if not has_links:
        monkeypatch.setattr(os, "link", no_link)
    with pytest.raises(PermissionError, match=locked):
        replace_all(folder)
    assert texts(folder) == OLD


def test_a_failure_after_the_move_still_brings_them_back(folder):
    with pytest.raises(KeyError), Replacement() as replacement:
        replacement.aside(folder / "a.shp").write_text("new")
        replacement.aside(folder / "new" / "deeper" / "b.csv").write_text("new")
        replacement.put_in_place()
        raise KeyError
    assert texts(folder) == OLD


def test_a_link_still_leads_to_the_file(folder):
    (folder / "link.shp").symlink_to(folder / "a.shp")
    with Replacement() as replacement:
        replacement.aside(folder / "link.shp").write_text("new")
        replacement.put_in_place()
    assert (folder / "link.shp").is_symlink() and (folder / "a.shp").read_text() == "new"


@pytest.mark.parametrize("make", [os.mkdir, os.mkfifo])
def test_a_folder_or_a_device_is_never_replaced(folder, make):
    make(folder / "a.prj")
    with pytest.raises(OSError, match="not a file"):
        replace_all(folder)
    assert texts(folder) == {**OLD, "a.prj": False}
