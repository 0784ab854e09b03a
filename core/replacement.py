"""Files that are written aside, and then take their places all together or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from .i18n import tr

# Less than this is taken as full: some writers hide a failed write, and leave a short file.
_SPARE_BYTES = 8192


class Replacement:
    """Leaving its `with` block on an error brings back every earlier file.

    A new file is made in a hidden folder beside its place, so that one rename puts it there. A
    process that is killed therefore leaves each file either old or new.
    """

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._scratch: list[Path] = []
        self._made: list[Path] = []
        self._retired: list[Path] = []
        self._earlier: dict[Path, Path | None] = {}

    def __enter__(self) -> Replacement:
        return self

    def __exit__(self, failure: type | None, *details: object) -> None:
        # If an earlier file cannot be brought back, this raises, and its hidden copy is kept.
        if failure is not None:
            self._undo()
        for folder in self._scratch:
            shutil.rmtree(folder, ignore_errors=True)
        for folder in reversed(self._made) if failure is not None else ():
            with suppress(OSError):
                folder.rmdir()

    def aside(self, place: Path) -> Path:
        """Where to write the file meant for `place`. Files written beside it move with it."""
        place = Path(os.path.realpath(place))
        folder = self.scratch_folder(place)
        self._folders[folder] = place.parent
        return folder / place.name

    def scratch_folder(self, place: Path) -> Path:
        """An empty folder on the same disk as `place`, for files that are not to be kept."""
        parent = Path(os.path.realpath(place)).parent
        for missing in [one for one in (parent, *parent.parents) if not one.exists()][::-1]:
            missing.mkdir(exist_ok=True)
            self._made.append(missing)
        # Not mkdtemp, whose owner-only rights a file would keep on Windows.
        folder = parent / f".blackspot-{uuid.uuid4().hex[:8]}"
        folder.mkdir()
        self._scratch.append(folder)
        return folder

    def retire(self, place: Path) -> None:
        """Marks a file to be removed unless a new one takes its place."""
        self._retired.append(Path(os.path.realpath(place)))

    def moves(self) -> dict[Path, Path | None]:
        """Each place that will change, and its new file if it has one."""
        return {
            **dict.fromkeys(place for place in self._retired if place.exists()),
            **{
                parent / new.name: new
                for folder, parent in self._folders.items()
                for new in sorted(folder.iterdir())
            },
        }

    def put_in_place(self) -> None:
        """An `OSError` names the place that was refused."""
        moves = self.moves()
        for step in (_check_replaceable, self._move):
            for place, new in moves.items():
                try:
                    step(place, new)
                except OSError as error:
                    raise OSError(error.errno, error.strerror, str(place)) from error

    def _move(self, place: Path, new: Path | None) -> None:
        kept = self.scratch_folder(place) / place.name if place.exists() else None
        if kept is not None and (new is None or place.is_dir()):
            place.replace(kept)
            self._earlier[place] = kept
        elif kept is not None:
            _keep_copy(place, kept)
        if new is not None:
            new.replace(place)
            self._earlier[place] = kept

    def _undo(self) -> None:
        while self._earlier:
            place, kept = self._earlier.popitem()
            if place.is_dir():
                shutil.rmtree(place)
            if kept is None:
                place.unlink(missing_ok=True)
            else:
                kept.replace(place)


def require_room(folder: Path) -> None:
    """Raises an `OSError` if the folder's disk, or the user's quota on it, is full."""
    probe = folder / ".room"
    try:
        probe.write_bytes(bytes(_SPARE_BYTES))
    finally:
        probe.unlink(missing_ok=True)


def require_writable(place: Path) -> None:
    """A rename would replace a file that its owner has made read-only."""
    if place.exists() and not os.access(place, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))


def explain(error: OSError) -> str:
    """Why a file could not be written, and what to do."""
    reason = (error.strerror or str(error)).strip().rstrip(".")
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        advice = tr("Free some space, or choose another disk.")
    elif error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS):
        advice = tr(
            "If it is open, remove its layer from QGIS or close the program that has it. "
            "Otherwise choose a file and folder that you may write to."
        )
    else:
        advice = tr("Check that the disk has room, or save to a new GeoPackage.")
    return f"{reason}. {advice}"


def _check_replaceable(place: Path, new: Path | None) -> None:
    if new is None:
        return
    require_writable(place)
    if place.exists() and not (place.is_dir() if new.is_dir() else place.is_file()):
        raise OSError(errno.EISDIR, tr("It is a folder or a device, not a file"))
    if new.is_file():
        # A network drive may report that it is full only now.
        with new.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(place, new)


def _keep_copy(place: Path, kept: Path) -> None:
    # Windows could not remove a second link to an open file, and some disks have no links.
    if os.name != "nt":
        with suppress(OSError):
            os.link(place, kept)
            return
    shutil.copy2(place, kept)
