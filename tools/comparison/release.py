"""The released plugin, taken from git's history."""

from __future__ import annotations

import io
import subprocess
import tempfile
import zipfile
from pathlib import Path

COMMIT = "58e8acd"


def unpack_release(repository: Path, folder: Path) -> Path:
    """Returns the folder to put on Python's path for `blackspot` to be the release."""
    target = folder / COMMIT
    if target.is_dir():
        return target
    command = ["git", "archive", "--format=zip", "--prefix=blackspot/", COMMIT]
    try:
        archive = subprocess.run(command, cwd=repository, capture_output=True, check=True).stdout
    except FileNotFoundError:
        raise SystemExit("The comparison needs git, to take the release from history.") from None
    except subprocess.CalledProcessError as error:
        raise SystemExit(
            f"The release, commit {COMMIT}, is not in this checkout's history. In a shallow "
            f"clone, run `git fetch --unshallow`.\n{error.stderr.decode().strip()}"
        ) from None
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as aside:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(Path(aside, COMMIT))
        Path(aside, COMMIT).rename(target)
    return target
