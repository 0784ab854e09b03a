import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from blackspot.core import BlackspotError, screen
from blackspot.tests.core.steps.corridors import LOCAL_CRS, corridor
from blackspot.tools.package import ROOT

WITHOUT_QGIS = "import sys; sys.modules.update(dict.fromkeys(['qgis', 'osgeo', 'PyQt5', 'PyQt6']))"


@pytest.fixture(scope="module")
def found():
    return screen(*corridor())


def test_the_manual_s_example_runs_on_what_pip_installs(tmp_path):
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", *install, "--target", tmp_path, ROOT], check=True)
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    script = (
        f"{WITHOUT_QGIS}; sys.path.insert(0, {str(tmp_path)!r}); import blackspot.core\n"
        "assert not {'numpy', 'pandas'} & set(sys.modules)\n"
        f"assert blackspot.__file__.startswith({str(tmp_path)!r})\n{example}\nfound.report"
    )
    done = subprocess.run([sys.executable, "-I", "-c", script], capture_output=True)
    assert b"A1 12+000" in done.stdout, done.stderr
    assert not (tmp_path / "blackspot" / "processing").exists()


def test_sound_data_is_ranked_and_called_sound(found):
    worst = found.sections.nsmallest(1, "rank").iloc[0]
    assert (worst["label"], worst["crashes"], worst["years"]) == ("A1 12+000–13+000", 45, 5)
    assert np.array(worst["geometry"].coords) == approx(np.array([[0, 12e3], [0, 13e3]]), abs=0.01)
    assert (found.verdict, found.sections["caution"].count()) == (0, 0)
    assert (len(found.located), len(found.rejected)) == (len(corridor()[1]), 0)
    assert "No check found a reason" in found.report


@settings(max_examples=3)
@given(st.integers(0, 99))
def test_the_order_the_index_and_the_types_of_the_rows_do_not_matter(found, seed):
    roads, crashes = corridor()
    crashes = crashes.sample(frac=1, random_state=seed).convert_dtypes()
    crashes = crashes.astype({"route": "category", "year": object}).rename(index=str)
    before = crashes.copy()
    again = screen(roads.iloc[::-1], crashes, crs=LOCAL_CRS).sections
    assert again["rank"].tolist() == found.sections["rank"].tolist()
    pd.testing.assert_frame_equal(crashes, before)


def test_a_file_a_saved_model_and_keywords_are_taken(found, tmp_path):
    roads, crashes = corridor()
    crashes.to_csv(tmp_path / "crashes.csv", index=False, sep=";", decimal=",")
    Path(tmp_path / "model.json").write_text(found.model, encoding="utf-8")
    halves = screen(
        roads, tmp_path / "crashes.csv", saved_model=tmp_path / "model.json", length=0.5
    )
    assert len(halves.sections) == 120
    assert halves.sections["predicted"].sum() == approx(found.sections["predicted"].sum())
    later = screen(input=roads, crashes=crashes, first_date="2022-01-01", model_source=1)
    assert (later.sections["crashes"].sum(), later.model) == ((crashes["year"] >= 2022).sum(), None)


def test_findings_give_their_rows_and_name_keywords():
    roads, crashes = corridor()
    crashes.loc[100:139, "chainage"] = 77
    found = screen(roads, crashes)
    findings = found.findings.set_index("code")
    assert (found.verdict, findings.loc["rejected", "rows"]) == (1, list(range(100, 140)))
    assert "check `unit`," in findings.loc["many_rejected", "message"]


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"lenght": 2}, TypeError, "Did you mean 'length'"),
        ({"report": "a.html"}, TypeError, "writes no files"),
        ({"length": -1}, BlackspotError, "`length` must be a number of 0 or more, and is -1"),
        ({"top": float("nan")}, BlackspotError, "`top` must be a number"),
        ({"unit": "miles"}, BlackspotError, "`unit` must be a choice from 0 to 3"),
        ({"last_date": "31/1/20"}, BlackspotError, "such as 2020-01-31"),
        ({"xy_crs": "nowhere"}, BlackspotError, "'nowhere' is not a CRS"),
        ({"posts": "posts.shp"}, BlackspotError, "`posts` must be a DataFrame"),
        ({"from_field": "aadt"}, BlackspotError, "both `from_field` and `to_field`"),
    ],
)
def test_a_wrong_keyword_is_refused_by_its_name(keywords, error, message):
    with pytest.raises(error, match=message):
        screen(*corridor(), **keywords)


def test_roads_need_a_crs():
    roads, crashes = corridor()
    roads.attrs.clear()
    with pytest.raises(BlackspotError, match="Give `crs`"):
        screen(roads, crashes)


def test_geodataframes_in_any_crs_come_back_as_such(found):
    geopandas = pytest.importorskip("geopandas")
    roads, _ = corridor()
    points = geopandas.GeoDataFrame(found.located[["year", "geometry"]], crs=LOCAL_CRS)
    again = screen(geopandas.GeoDataFrame(roads, crs=LOCAL_CRS).to_crs(4326), points.to_crs(3857))
    assert again.sections["crashes"].tolist() == found.sections["crashes"].tolist()
    assert (again.sections.crs.to_epsg(), again.rejected.crs.to_epsg()) == (4326, 3857)
    plain = pd.DataFrame(geopandas.GeoDataFrame(corridor()[0], crs=LOCAL_CRS))
    assert type(screen(plain, corridor()[1]).sections) is pd.DataFrame


def test_a_dem_is_read_with_rasterio(tmp_path):
    rasterio = pytest.importorskip("rasterio")
    grid = rasterio.Affine(500, 0, -1_000, 0, -500, 31_000)
    shape = {"width": 14, "height": 64, "count": 1, "dtype": "float32"}
    with rasterio.open(tmp_path / "dem.tif", "w", crs=LOCAL_CRS, transform=grid, **shape) as file:
        file.write(np.tile(10.0 * np.arange(64)[:, None], 14), 1)
    grades = screen(*corridor(), dem=tmp_path / "dem.tif").sections["grade_avg"]
    assert grades.tolist() == approx([2] * 60, abs=0.01)
