from pytest import approx


def test_offsets_of_one_digit_are_hundreds_of_metres(play):
    results = play("places/chainage-12-plus-5")
    assert results.table("LOCATED")["at_km"].tolist() == approx([0.5, 1.7, 2.3, 2.9])
    assert "short_offsets" in results.codes(0)


def test_a_range_is_the_kilometre_that_it_spans(play):
    assert play("places/chainage-range").table()["crashes"].tolist() == [1, 1, 1]


def test_an_offset_may_be_before_its_post(play):
    sections = play("places/negative-offset").table()
    assert sections["from_km"].tolist() == approx(list(range(20, 30)))
    assert sections["to_km"].max() == approx(30)


def test_an_offset_is_metres_from_its_post_in_a_long_kilometre(play):
    results = play("places/offset-in-a-long-kilometre", LOCATED="memory:")
    eastings = [crash.geometry().asPoint().x() for crash in results["LOCATED"].getFeatures()]
    # UTM's scale is 0.9996 here.
    assert [(x - 500_000) / 0.9996 for x in eastings] == approx([1200, 1600, 2000], abs=0.5)
    assert results.table()["crashes"].tolist()[2:4] == [2, 1]


def test_crashes_on_the_median_are_reported(play):
    findings = play("places/crashes-on-the-median").table("FINDINGS").set_index("code")
    assert findings.loc["shared_chainage", ["level", "count"]].tolist() == [1, 20]


def test_whole_kilometres_are_too_coarse_only_for_shorter_sections(play):
    results = play("places/rounded-to-whole-km")
    assert (results["VERDICT"], "too_coarse" in results.codes(2)) == (2, True)
    assert not {"too_coarse", "rounded_places"} & set(
        play("places/rounded-to-whole-km", LENGTH=1).codes()
    )


def test_the_whole_kilometre_after_the_last_section_is_not_on_it(play):
    assert play("places/whole-km-last-section").table()["crashes"].tolist() == [4, 4, 4]


def test_chainage_in_hectometres_is_named(play):
    findings = play("places/chainage-in-hectometres").table("FINDINGS").set_index("code")
    assert findings.loc["chainage_unit", "level"] == 2
    assert "hundreds of metres" in findings.loc["chainage_unit", "message"]
