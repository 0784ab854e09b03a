"""Runs the algorithms in the release and in the checkout, and lists the results that differ."""

from __future__ import annotations

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import metadata
from pathlib import Path

from qgis.core import Qgis

from ..package import ROOT
from .differences import Record, differences
from .made_up import write_inputs
from .plan import Run, digest, fingerprints, with_prerequisites
from .release import COMMIT, unpack_release
from .runs import all_runs
from .summary import Summary

FOLDER = ROOT / "build" / "comparison"
_RECORDING = Path(__file__).with_name("recording.py")
# Not resolved, since the checkout is `blackspot` only through a link.
_CHECKOUT_PATH = Path(__file__).absolute().parents[3]
_LIBRARIES = ("numpy", "pandas", "scipy", "statsmodels", "shapely")


def cache_folder() -> Path:
    """For the release's records. Another QGIS, library or way of recording gets another."""
    versions = [one.version for name in _LIBRARIES for one in metadata.distributions(name=name)]
    key = digest(COMMIT, versions, _RECORDING.read_bytes())
    return FOLDER / f"qgis-{Qgis.QGIS_VERSION_INT}-{key}"


@contextmanager
def recording(
    package_path: Path, records: dict[Run, Path], runs: Sequence[Run]
) -> Iterator[subprocess.Popen[bytes]]:
    """A process that writes the records, with the `blackspot` that is in `package_path`."""
    plan = {
        "covered": [run.algorithm for run in runs],
        "runs": [
            {**run.as_json(), "record": str(records.get(run, ""))}
            for run in with_prerequisites(records, runs)
        ],
    }
    with tempfile.TemporaryDirectory(dir=FOLDER) as folder:
        Path(folder, "plan.json").write_text(json.dumps(plan), encoding="utf-8")
        environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join([str(package_path), os.environ.get("PYTHONPATH", "")]),
            "TMPDIR": folder,
            # In UTC, a clock time that is wrongly converted would look right.
            "TZ": "Asia/Karachi",
            # GDAL warns of each text field that it writes to a Shapefile.
            "CPL_LOG": os.devnull,
            # The two processes run side by side.
            "OPENBLAS_NUM_THREADS": "1",
        }
        command = [sys.executable, str(_RECORDING), str(Path(folder, "plan.json"))]
        with subprocess.Popen(command, env=environment, cwd=folder) as process:
            try:
                yield process
            finally:
                process.kill()


def wait_for(version: str, process: subprocess.Popen[bytes], records: dict[Run, Path]) -> None:
    status = process.wait()
    for run, path in records.items():
        if not path.exists():
            raise SystemExit(f"The {version} stopped with status {status}, short of {run.name}.")


def read_record(path: Path) -> Record:
    return pickle.loads(path.read_bytes())  # noqa: S301 (we wrote it)


def compare(chosen: Sequence[Run], runs: Sequence[Run], release_path: Path) -> Summary:
    cache, keys, summary = cache_folder(), fingerprints(runs), Summary()
    cache.mkdir(exist_ok=True)
    old = {run: cache / keys[run.name] for run in chosen}
    lacking = {run: path for run, path in old.items() if not path.exists()}
    print(f"Runs: {len(chosen)} in the checkout, {len(lacking)} in the release.", flush=True)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=FOLDER)))
        new = {run: folder / keys[run.name] for run in chosen}
        release = stack.enter_context(recording(release_path, lacking, runs)) if lacking else None
        wait_for("checkout", stack.enter_context(recording(_CHECKOUT_PATH, new, runs)), new)
        if release:
            wait_for("release", release, lacking)
        for run in chosen:
            record = read_record(old[run])
            summary.add(run, differences(record, read_record(new[run])))
            # The cause may pass, as a full disk does.
            if "error" in record and not record.get("is_absent"):
                old[run].unlink()
    return summary


def choose(runs: Sequence[Run], names: Sequence[str]) -> list[Run]:
    algorithms = sorted({run.algorithm for run in runs})
    if unknown := set(names) - {*algorithms, *(run.name for run in runs)}:
        raise SystemExit(
            f"There is no run of {', '.join(sorted(unknown))}. Choose from {', '.join(algorithms)}."
        )
    return [run for run in runs if not names or run.algorithm in names or run.name in names]


def main() -> None:
    parser = argparse.ArgumentParser(prog="blackspot.tools.comparison", description=__doc__)
    parser.add_argument("names", nargs="*", help="only these algorithms, or runs: fitmodel/terms")
    parser.add_argument("--corrections", action="store_true", help="list their differences too")
    arguments = parser.parse_args()
    release_path = unpack_release(ROOT, FOLDER)
    data = Path(os.environ.get("BLACKSPOT_DATA", ROOT.parent / "shared" / "data")).absolute()
    montana = data / "montana" if (data / "montana").is_dir() else None
    if montana is None:
        print("Montana is left out. Set BLACKSPOT_DATA to the folder that holds it.")
    runs = all_runs(write_inputs(FOLDER / "inputs"), montana)
    summary = compare(choose(runs, arguments.names), runs, release_path)
    print(f"\n{summary.text(arguments.corrections)}")
    sys.exit(1 if summary.faults else 0)


if __name__ == "__main__":
    main()
