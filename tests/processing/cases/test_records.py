import pandas as pd
import pytest

from blackspot.tests.support import make_layer

TEMPORARY = "TEMPORARY_OUTPUT"
SEVERITIES = ["n_fatal", "n_serious", "n_slight", "n_damage", "n_unknown"]


def total(results):
    return results.table("PROFILE").iloc[0]


@pytest.fixture
def profile(run, real_data):
    return lambda name: run("crashprofile", CRASHES=real_data(name), PROFILE=TEMPORARY)


def test_casualty_rows_are_one_crash(play):
    results = play("roles/casualty-rows-counted-as-crashes")
    sections = results.table()
    assert (results["N_READ"], sections["n_unknown"].sum()) == (47, 0)
    assert sections.loc[sections["rank"] == 1, "from_km"].tolist() == [5]
    assert "'Reference Number'" in results.warnings
    assert "'Casualty Severity'" in results.log


def test_the_real_kabco_is_preferred(play):
    found = total(play("roles/kao-read-as-kabco", PROFILE=TEMPORARY))
    assert (found["n_serious"], found["n_slight"]) == (1, 28)


def test_a_death_makes_a_crash_fatal(play):
    found = total(play("roles/killed-but-no-fatal-crash", PROFILE=TEMPORARY))
    assert found[[*SEVERITIES, "ksi_pct"]].tolist() == [5, 0, 15, 30, 0, 10]


def test_one_blank_does_not_make_totals_add_up(play):
    found = total(play("repeats/casualty-totals-one-blank", PROFILE=TEMPORARY))
    assert (found["killed"], found["injured"]) == (3, 3)


def test_rows_pasted_twice(play):
    results = play("repeats/duplicate-rows")
    assert results["N_MATCHED"] == 5
    assert "rows_merged" in results.codes(0)


def test_one_id_in_two_places(play):
    results = play("repeats/one-id-far-apart")
    assert results.table()["crashes"].tolist() == [3, 0, 3]
    assert "id_shared" in results.codes(0)


def test_nines_are_not_deaths(play):
    results = play("values/casualty-code-99")
    assert results.table()["n_fatal"].sum() == 1
    assert "99, 999" in results.warnings


def test_nil_is_no_deaths(play):
    results = play("values/killed-nil")
    assert (results["N_MATCHED"], results.table()["n_fatal"].sum()) == (3, 1)


def test_minus_one_is_unknown(play):
    results = play("values/minus-one-count-refused")
    assert results["N_MATCHED"] == 3
    assert "unknown_codes" in results.codes(0)


def test_counted_crashes_go_through_the_join_and_the_profile(run):
    sections = make_layer({"route": "A1", "from_km": [0, 1, 2], "to_km": [1, 2, 3]})
    rows = {"km": [0.5, 1.5, 2.5, 70], "crashes": [3, 0, 2, 4], "killed": [2, 0, 0, 1]}
    table = make_layer({"route": "A1", "year": 2020, "kind": list("xyzx"), **rows})
    joined = run(
        "joincrashes", INPUT=sections, CRASHES=table, LOCATED=TEMPORARY, REJECTED=TEMPORARY
    )
    assert joined.table()[["crashes", "n_fatal"]].to_numpy().tolist() == [[3, 1], [0, 0], [2, 0]]
    assert (joined["N_READ"], len(joined.table("LOCATED"))) == (9, 5)
    for crashes, count, killed in (
        (table, 9, 3),
        (joined["LOCATED"], 5, 2),
        (joined["REJECTED"], 4, 1),
    ):
        results = run("crashprofile", CRASHES=crashes, FIELDS=["kind"], PROFILE=TEMPORARY)
        assert total(results)[["crashes", "killed"]].tolist() == [count, killed]
        assert results.table("PROFILE").query("trait == 'kind'")["crashes"].iloc[-1] == 0


def test_counts_rank_as_the_rows_that_they_count(play, tmp_path):
    located = play("clean/reference", LOCATED=TEMPORARY).table("LOCATED")
    rows = pd.DataFrame(
        {
            "route": located["route"],
            "km": located["at_km"] // 1 + 0.5,
            "year": located["crash_year"],
        }
    )
    rows.to_csv(tmp_path / "rows.csv", index=False)
    rows.value_counts().rename("No. of accidents").to_csv(tmp_path / "counts.csv")
    by_row, by_count = (
        play("clean/reference", CRASHES=str(tmp_path / name)) for name in ("rows.csv", "counts.csv")
    )
    assert by_count["N_MATCHED"] == 295
    pd.testing.assert_frame_equal(by_count.table(), by_row.table())


def test_a_count_under_any_heading_can_be_chosen(run):
    table = make_layer({"km": [1, 2, 3], "total": [3, 0, 2]})
    assert run("crashprofile", CRASHES=table)["N_READ"] == 3
    assert run("crashprofile", CRASHES=table, COUNT_FIELD="total")["N_READ"] == 5


def test_the_federal_police_rows_are_305_crashes(profile):
    results = profile("agency_files/brazil_prf_br242_bahia.csv")
    # From pandas: the classes of the first row of each id. No column counts people.
    assert total(results)[SEVERITIES].tolist() == [49, 0, 201, 55, 0]
    assert "killed" not in total(results)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("brazil_rs/crashes_viasul.csv", 19_136),
        ("agency_files/brazil_antt_ecoviasdocerrado.csv", 3264),
    ],
)
def test_the_concessions_severity_comes_from_counts(profile, real_data, name, count):
    rows, results = pd.read_csv(real_data(name), sep=";", encoding="latin-1"), profile(name)
    fatal, found = rows["mortos"] > 0, total(results)
    serious = ~fatal & (rows["gravemente_feridos"] > 0)
    assert found[["crashes", "n_fatal", "n_serious"]].tolist() == [
        count,
        fatal.sum(),
        serious.sum(),
    ]
    assert found["inj_slight"] == (rows["levemente_feridos"] + rows["moderadamente_feridos"]).sum()
    assert found["n_unknown"] == 0


def test_iowas_codes_are_learnt(profile):
    results = profile("iowa/crashes.csv")
    assert "'1' = fatal, '2' = serious" in results.log
    # From pandas: the rows with CSEVERITY 1, 2, 3 or 4, and 5.
    assert total(results)[SEVERITIES].tolist() == [79, 268, 1992, 7840, 0]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("montana/crashes_2019_2023.csv", 53_087),
        ("kenya/ma3route_crashes_algorithmcode.csv", 31_064),
    ],
)
def test_chance_repeats_are_separate_crashes(profile, name, count):
    results = profile(name)
    assert total(results)[["crashes", "n_unknown"]].tolist() == [count, count]
    assert "earlier row" not in results.warnings
