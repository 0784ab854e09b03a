"""Makes the checkout importable as `blackspot`, and holds the fixtures that need no QGIS."""

import importlib.util
import json
import os
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

# In UTC, a clock time that is wrongly converted would look right.
os.environ["TZ"] = "Asia/Karachi"
time.tzset()

# With the checkout itself on the path, our `processing` would hide QGIS's.
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != ROOT]
spec = importlib.util.spec_from_file_location(
    "blackspot", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
)
sys.modules["blackspot"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["blackspot"])


@pytest.fixture(scope="session")
def real_data():
    """Finds a third-party file by its path inside BLACKSPOT_DATA, or skips the test."""
    folder = Path(os.environ.get("BLACKSPOT_DATA", ROOT.parent / "shared" / "data"))

    def find(name):
        if not (folder / name).exists():
            pytest.skip(f"{name} is third-party data; set BLACKSPOT_DATA to the folder with it")
        return folder / name

    return find


@pytest.fixture(scope="session")
def published():
    """Finds a table printed in one of the source studies."""
    return lambda name: ROOT / "tests" / "data" / "published" / name


@pytest.fixture(scope="session")
def plugin(qgis_app, qgis_processing, qgis_iface):
    from processing.gui import Postprocessing

    import blackspot

    # pytest-qgis's window has no layer tree, so results load as they do with no window at all.
    Postprocessing.iface = None
    loaded = blackspot.classFactory(qgis_iface)
    loaded.initProcessing()
    yield loaded
    loaded.unload()


@pytest.fixture(scope="session")
def run(plugin):
    """Runs an algorithm by its id: `run("fitmodel", INPUT=...)`. See `support.run_algorithm`."""
    from blackspot.tests.support import run_algorithm

    return run_algorithm


@pytest.fixture
def play(run):
    """Runs the steps of a case in `data/cases`, and gives the last one's results.

    Keywords are added to the last step's parameters: `play("places/chainage-range", UNIT=1)`.
    """

    def play_case(name, **changes):
        folder = ROOT / "tests" / "data" / "cases" / name
        steps = json.loads((folder / "case.json").read_text(encoding="utf-8"))["steps"]
        results = {}

        def value(given):
            if isinstance(given, list):
                return [value(one) for one in given]
            if given == "@OUTPUT":
                return results["OUTPUT"]
            is_file = isinstance(given, str) and (folder / given).is_file()
            return str(folder / given) if is_file else given

        for step in steps:
            given = {**step["parameters"], **(changes if step is steps[-1] else {})}
            given = {name: value(one) for name, one in given.items()}
            results = run(step["algorithm"], **{"FINDINGS": "TEMPORARY_OUTPUT", **given})
        return results

    return play_case
