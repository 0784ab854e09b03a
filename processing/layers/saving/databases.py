"""Changing a GeoPackage or another SQLite file all at once, while QGIS may have it open.

Renaming a new file over it would fail on Windows, and elsewhere could pair it with the earlier
file's log. Editing it with GDAL is not safe either: on a full disk SQLite ends the transaction,
and GDAL goes on outside it. So a copy is edited, and SQLite's backup brings that copy in as one
transaction.
"""

from __future__ import annotations

import errno
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ....core.i18n import tr
from ....core.monitor import Monitor

_PATIENCE_S = 30.0
_PAUSE_S = 0.05
_PAGES_BETWEEN_CHECKS = 5_000
_BUSY = (5, 6)  # SQLITE_BUSY and SQLITE_LOCKED, which Python names only from 3.11.


class DatabaseFile:
    """Others may read the file meanwhile. They cannot write to it, since that would be lost."""

    def __init__(self, path: Path, folder: Path, monitor: Monitor) -> None:
        self.copy = folder / path.name
        self._path = path
        self._earlier = folder / f"earlier {path.name}"
        with _as_os_errors():
            self._guard = _connect(path, timeout=0)
        try:
            with _as_os_errors():
                self._lock(monitor)
                self._copied_version = self._version()
                self._copy_to(self.copy, monitor)
        except BaseException:
            self.close()
            raise

    def prepare_undo(self) -> None:
        with _as_os_errors():
            self._copy_to(self._earlier, Monitor())

    def commit(self) -> None:
        self._bring_in(self.copy)
        self.copy.unlink()  # That leaves room to undo it.

    def undo(self) -> None:
        self._bring_in(self._earlier)

    def close(self) -> None:
        self._guard.close()

    def _lock(self, monitor: Monitor) -> None:
        deadline = time.monotonic() + _PATIENCE_S
        while not self._guard.in_transaction:
            monitor.check()
            try:
                self._guard.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                if "locked" not in str(error) or time.monotonic() > deadline:
                    raise
                time.sleep(_PAUSE_S)

    def _copy_to(self, place: Path, monitor: Monitor) -> None:
        deadline = time.monotonic() + _PATIENCE_S

        def watch(status: int, *pages: int) -> None:
            monitor.check()
            if status in _BUSY and time.monotonic() > deadline:
                raise _in_use()

        with closing(_connect(self._path)) as source, closing(_connect(place)) as copy:
            source.backup(copy, pages=_PAGES_BETWEEN_CHECKS, progress=watch)
            copy.execute("PRAGMA journal_mode = DELETE")

    def _bring_in(self, new: Path) -> None:
        """A backup takes its own lock, so ours is let go for the instant of each try."""
        deadline = time.monotonic() + _PATIENCE_S
        with _as_os_errors(), closing(_connect(new)) as source:
            self._lock(Monitor())
            while self._version() == self._copied_version and time.monotonic() < deadline:
                if self._try_backup(source):
                    return
                self._lock(Monitor())
                time.sleep(_PAUSE_S)
        raise _in_use()

    def _try_backup(self, source: sqlite3.Connection) -> bool:
        def give_up_if_busy(status: int, *pages: int) -> None:
            if status in _BUSY:
                raise BlockingIOError

        self._guard.rollback()
        try:
            source.backup(self._guard, progress=give_up_if_busy)
        except BlockingIOError:
            return False
        return True

    def _version(self) -> int:
        """This changes whenever another connection commits."""
        return self._guard.execute("PRAGMA data_version").fetchone()[0]


def is_database(path: Path) -> bool:
    """Whether this is an SQLite file. One that is broken is not, and one that is locked is."""
    if not path.is_file():
        return False
    try:
        with closing(_connect(path)) as database:
            return database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] > 0
    except sqlite3.OperationalError:
        return True
    except sqlite3.DatabaseError:
        return False


def _connect(path: Path, timeout: float = 0.25) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=timeout, isolation_level=None)


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise sqlite_failure(str(error)) from None


def sqlite_failure(message: str) -> OSError:
    if "disk is full" in message:
        return OSError(errno.ENOSPC, tr("The disk is full"))
    return _in_use() if "locked" in message else OSError(message)


def _in_use() -> OSError:
    return OSError(errno.EBUSY, tr("It is in use"))
