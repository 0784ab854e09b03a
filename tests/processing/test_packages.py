"""A package that is there but broken gets the message of one that is missing."""

import sys

import pytest
from qgis.core import QgsProcessingException

from blackspot.tests.support import make_layer

ABI = "raise ValueError('numpy.dtype size changed, may indicate binary incompatibility')"
SECTIONS = {"crashes": [1, 5, 2, 9] * 10, "aadt": [900, 4000, 2100, 8000] * 10, "length_km": 1.0}


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a statsmodels made of the given files in place of the real one."""

    def unload():
        for name in [name for name in sys.modules if name.partition(".")[0] == "statsmodels"]:
            del sys.modules[name]

    def put(files):
        for name, text in files.items():
            (tmp_path / "statsmodels" / name).parent.mkdir(exist_ok=True)
            (tmp_path / "statsmodels" / name).write_text(text, encoding="utf-8")
        unload()
        monkeypatch.syspath_prepend(tmp_path)

    real = {name: module for name, module in sys.modules.items() if name.startswith("statsmodels")}
    yield put
    unload()
    sys.modules.update(real)


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"__init__.py": ABI}, "numpy.dtype size changed"),
        ({"__init__.py": "import a_library_it_needs"}, "a_library_it_needs"),
        ({"__init__.py": "", "genmod/__init__.py": ABI}, "numpy.dtype size changed"),
        ({"__init__.py": "", "genmod/__init__.py": "from scipy import gone"}, "gone"),
        ({"__init__.py": ""}, "statsmodels.genmod"),
    ],
)
def test_a_broken_package_is_named_with_the_reason(run, install, files, reason):
    install(files)
    with pytest.raises(QgsProcessingException, match=f"pip install statsmodels.*{reason}") as error:
        run("fitmodel", INPUT=make_layer(SECTIONS), YEARS=3)
    assert "Traceback" not in str(error.value)
