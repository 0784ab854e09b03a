"""Designs with something unusual in them. The road is 1,000 m east, then 90° left at R = 300 m."""

import numpy as np
import pytest
from pytest import approx

from blackspot.core.alignment.design import design_elements
from blackspot.core.alignment.landxml import on_grid, read_landxml
from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.units import Unit

ARC_KM = 0.3 * np.pi / 2
FALLING = '<StaEquation staInternal="500" staAhead="5000" staIncrement="decreasing"/>'


def line(start=0, end=1000, tag="Line", more="", inside=""):
    return f"<{tag} {more}><Start>0 {start}</Start><End>0 {end}</End>{inside}</{tag}>"


def curve(more=""):
    points = "<Start>0 1000</Start><Center>300 1000</Center><End>300 1300</End>"
    return f'<Curve rot="ccw" {more}>{points}</Curve>'


def alignment(plan=None, rest="", more='name="A" staStart="0"'):
    return f"<Alignment {more}><CoordGeom>{plan or line() + curve()}</CoordGeom>{rest}</Alignment>"


def profile(*points):
    inside = (p if p.startswith("<") else f"<PVI>{p}</PVI>" for p in points)
    return f"<Profile><ProfAlign>{''.join(inside)}</ProfAlign></Profile>"


@pytest.fixture
def read(tmp_path):
    """The plan, the profile and the warnings."""

    def read(*alignments, declared="UTF-8", codec="utf-8"):
        text = f'<?xml version="1.0" encoding="{declared}"?><LandXML><Alignments>'
        path, monitor = tmp_path / "a.xml", Monitor()
        path.write_bytes(f"{text}{''.join(alignments)}</Alignments></LandXML>".encode(codec))
        found = design_elements(read_landxml(path, monitor), Unit.KILOMETRES, monitor)
        return *found, " ".join(monitor.warnings)

    return read


def limits(elements):
    return elements.table[["from_km", "to_km"]].to_numpy().ravel().tolist()


def heights(elements, *km):
    return np.interp(km, elements.lines.m, elements.lines.z)


def test_elements_face_rising_chainage_where_the_stations_fall(read):
    plan, vertical, warnings = read(alignment(rest=FALLING + profile("0 0", "1500 30")))
    assert limits(plan) == approx([0, 0.5, 4.5, 5, 4.5 - ARC_KM, 4.5])
    assert plan.table.loc[2, ["turn", "defl_deg"]].tolist() == ["right", 90]
    first = plan.lines.starts[2]
    assert plan.lines.xy[[first, -1]].ravel() == approx([1300, 300, 1000, 0])
    assert (np.diff(plan.lines.m[first:]) > 0).all()
    assert vertical.table["grade_pct"].tolist() == [2, -2]
    assert vertical.table["grade_in"].tolist() == [2, -2]
    assert warnings == ""


def test_stations_that_rise_again_inside_a_curve(read):
    rising = f'<StaEquation staInternal="{1000 + 1000 * ARC_KM / 3}" staAhead="9000"/>'
    plan = read(alignment(rest=FALLING + rising))[0]
    assert limits(plan)[4:] == approx([4.5 - ARC_KM / 3, 4.5, 9, 9 + 2 * ARC_KM / 3])
    assert plan.table["defl_deg"][2:].tolist() == [30, 60]


@pytest.mark.parametrize(
    ("stated", "rest", "more", "start_km"),
    [
        ('staStart="1000"', "", "", 1),
        ('staStart="1040"', "", "", 1.04),
        ('staStart="800"', "", "", 0.8),
        ("", "", "", 1),
        ("", "", 'length="1271.24"', 0.8),
        ('staStart="1040"', '<StaEquation staInternal="100" staAhead="3100"/>', "", 4.04),
        ('staStart="4040"', '<StaEquation staInternal="100" staAhead="3100"/>', "", 4.04),
    ],
)
def test_a_gap_is_reported_and_keeps_the_stations(read, stated, rest, more, start_km):
    plan, _, warnings = read(alignment(line(end=800) + curve(stated), rest, more))
    assert limits(plan)[2:] == approx([start_km, start_km + ARC_KM])
    assert plan.table["line_id"].tolist() == [1, 2]
    edge = plan.lines.starts[1]
    assert plan.lines.xy[edge - 1 : edge + 1, 0] == approx([800, 1000])
    assert "200.0 m on the map" in warnings


def test_a_profile_keeps_its_place_across_a_gap(read):
    crest = profile("0 0", '<ParaCurve length="400">900 36</ParaCurve>', "1500 12")
    vertical = read(alignment(line(end=800) + curve(), crest))[1]
    assert limits(vertical) == approx([0, 0.7, 0.7, 0.8, 1, 1.1, 1.1, 1 + ARC_KM])
    # From +4% to −4% in 400 m, the grade falls by 2% in each 100 m.
    assert vertical.table["grade_out"].tolist() == [4, 2, -4, -4]
    assert vertical.table["k_value"].dropna().tolist() == [50, 50]


@pytest.mark.parametrize("stated", ["0", "", "1000.3"])
def test_stations_that_say_nothing_do_not_move_the_road(read, stated):
    plan, _, warnings = read(alignment(line() + curve(f'staStart="{stated}"')))
    assert limits(plan) == approx([0, 1, 1, 1 + ARC_KM])
    assert ("do not follow" in warnings) == (stated == "0")


@pytest.mark.parametrize(
    "kerb", [line(tag="IrregularLine"), "<Chain>1 2</Chain>", line(more='length="5"')]
)
def test_another_alignment_does_not_stop_the_road(read, kerb):
    plan, _, warnings = read(alignment(kerb, more='name="kerb"'), alignment())
    assert plan.table["route"].tolist() == ["A", "A"]
    assert "'kerb'" in warnings


def test_an_irregular_line_counts_its_length(read):
    bent = line(400, 1000, "IrregularLine", inside="<PntList2D>0 400 400 700 0 1000</PntList2D>")
    plan, _, warnings = read(alignment(line(end=400) + bent + curve()))
    assert limits(plan) == approx([0, 0.4, 1.4, 1.4 + ARC_KM])
    assert "irregular lines of 'A'" in warnings


@pytest.mark.parametrize(
    ("declared", "codec", "name"),
    [
        ("Shift_JIS", "cp932", "本線①"),
        ("Windows-31J", "cp932", "本線"),
        ("GB2312", "gbk", "主線"),
        ("EUC-KR", "euc_kr", "본선"),
        ("ISO-8859-1", "latin-1", "Väylä"),
        ("UTF-16", "utf-16", "本線"),
        ("UTF-16", "utf-8", "本線"),
        ("UTF-8", "utf-8-sig", "本線"),
    ],
)
def test_the_declared_encoding(read, declared, codec, name):
    plan = read(alignment(more=f'name="{name}"'), declared=declared, codec=codec)[0]
    assert plan.table["route"][0] == name


@pytest.mark.parametrize("declared", ["zlib", "nonsense", "ascii", "punycode", "idna"])
def test_an_encoding_that_does_not_fit_is_refused(read, declared):
    with pytest.raises(BlackspotError, match="cannot be read as XML"):
        read(alignment(more='name="é"'), declared=declared)


def test_an_unsymmetrical_crest(read):
    crest = '<UnsymParaCurve lengthIn="100" lengthOut="300">500 125</UnsymParaCurve>'
    vertical = read(alignment(rest=profile("0 100", crest, "1400 80")))[1]
    # The offset under the intersection is e = l₁·l₂·A / 2L = 3.75 m, and e·(x / l)² elsewhere.
    expected = [120, 122.5 - 3.75 / 4, 121.25, 117.5 - 3.75 / 4, 110]
    assert heights(vertical, 0.4, 0.45, 0.5, 0.65, 0.8) == approx(expected, abs=0.005)
    row = vertical.table.loc[1, ["element", "grade_in", "grade_out", "grade_pct", "k_value"]]
    assert row.tolist() == ["crest", 5, -5, -2.5, 40]


CREST = '<ParaCurve length="200">500 125</ParaCurve>'


@pytest.mark.parametrize(
    "points",
    [
        ("0 100", "0 100", CREST, "1400 80", "1400 80"),
        ("0 100", "500 125", CREST, "1400 80"),
        ("0 100", CREST, CREST, "500.001 125.001", "1400 80"),
    ],
)
def test_a_repeated_intersection_point_counts_once(read, points):
    _, vertical, warnings = read(alignment(rest=profile(*points)))
    assert vertical.table["element"].tolist() == ["grade", "crest", "grade"]
    assert heights(vertical, 0.5) == approx(125 - 0.1 * 200 / 8, abs=0.005)
    assert warnings == ""


def test_two_heights_at_one_station_are_a_step(read):
    _, vertical, warnings = read(alignment(rest=profile("0 0", "500 5", "500 6", "1500 26")))
    assert vertical.table["grade_pct"].tolist() == [1, 2]
    assert "has a step" in warnings


def test_a_faulty_profile_does_not_cost_the_plan(read):
    plan, vertical, warnings = read(alignment(rest=profile("0 0", "900 5", "500 6")))
    assert (len(plan.table), vertical) == (2, None)
    assert "profile of 'A' is left out. <PVI> on line 1 is not past" in warnings


def test_a_file_with_no_units_takes_those_of_its_crs(tmp_path):
    path = tmp_path / "a.xml"
    path.write_text(f"<LandXML><Alignments>{alignment()}</Alignments></LandXML>")
    file, scale = on_grid(read_landxml(path, Monitor()), 0.3048, Monitor())
    assert (file.unit_m, scale) == (0.3048, 1)


def test_too_many_separate_lines_are_refused(read):
    with pytest.raises(BlackspotError, match="10,000 separate lines"):
        read(alignment(line(end=9) * 10_001))
