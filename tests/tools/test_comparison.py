import subprocess

import pytest

from blackspot.tests.support import make_layer
from blackspot.tools.comparison.__main__ import choose
from blackspot.tools.comparison.corrections import CORRECTIONS, reason_for
from blackspot.tools.comparison.differences import differences
from blackspot.tools.comparison.made_up import write_inputs
from blackspot.tools.comparison.plan import Result, Run, fingerprints, with_prerequisites
from blackspot.tools.comparison.recording import algorithms_without_a_run, carry_out, output_record
from blackspot.tools.comparison.release import unpack_release
from blackspot.tools.comparison.runs import all_runs
from blackspot.tools.comparison.summary import Summary

pytestmark = pytest.mark.usefixtures("plugin")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return all_runs(write_inputs(tmp_path_factory.mktemp("inputs")), None)


def record(columns, wkt=None, **numbers):
    outputs = {name: output_record("outputNumber", value) for name, value in numbers.items()}
    layer = output_record("outputVector", make_layer(columns, wkt))
    return {"outputs": {"OUTPUT": layer, **outputs}}


def found(old, new):
    return {one.subject: one.detail for one in differences(old, new)}


def test_every_algorithm_has_a_run(runs):
    covered = [run.algorithm for run in runs]
    assert algorithms_without_a_run(covered) == []
    assert algorithms_without_a_run([name for name in covered if name != "fittrend"]) == [
        "fittrend"
    ]


def test_runs_have_their_own_names_and_follow_what_they_need(runs):
    earlier = set()
    for run in runs:
        assert run.name not in earlier and earlier >= set(run.needs), run.name
        earlier.add(run.name)


def test_every_correction_is_of_a_run(tmp_path):
    # Only the names are needed, so Montana's files need not be there.
    runs = all_runs(tmp_path, tmp_path)
    for correction in CORRECTIONS:
        subject = correction.subjects.split()[0]
        assert correction.reason in {reason_for(run.name, subject) for run in runs}


def test_values_differ_by_rows_and_size_but_not_by_rounding():
    old = record({"a": [1.0, 2.0, 3.0], "b": [0.3, None, 1], "c": ["x", "y", "z"]}, K=0.5, N=10**12)
    new = record(
        {"a": [1.5, 2.0, 5.0], "b": [0.1 + 0.2, None, 1], "c": ["x", None, "z"]},
        K=0.75,
        N=10**12 + 1,
    )
    assert found(old, old) == {}
    assert found(old, new) == {
        "OUTPUT.a": "2 of 3 rows, by up to 2 (row 3: 3 became 5)",
        "OUTPUT.c": "1 of 3 rows (row 2: 'y' became NULL)",
        "K": "0.5 became 0.75, by 0.25",
        "N": "1000000000000 became 1000000000001, by 1",
    }


@pytest.mark.parametrize(
    ("line", "detail"),
    [
        ("LineStringM (0 0 0, 9 0 1.25)", "by 0.25"),
        ("LineStringM (0 3 0, 9 0 1)", "by 3"),
        ("LineStringM (0 0 0, 4 0 0.5, 9 0 1)", "of 2 vertices became LineStringM of 3 vertices"),
    ],
)
def test_geometries_differ_by_their_vertices_and_measures(line, detail):
    old = record({"a": [1]}, ["LineStringM (0 0 0, 9 0 1)"])
    assert found(old, record({"a": [1]}, [line]))["OUTPUT.(geometry)"].endswith(detail)


def test_rows_types_and_the_order_of_fields_count():
    old = record({"a": [1], "b": [2]})
    assert found(old, record({"a": [1, 1], "b": [2, 2]})) == {"OUTPUT": "had 1 rows, has 2"}
    assert found(old, record({"a": [1.0], "b": [2]})) == {"OUTPUT.a": "was int, is double"}
    assert list(found(old, record({"b": [2], "a": [1]}))) == ["OUTPUT"]


def test_a_model_file_differs_by_its_values(tmp_path):
    def model(estimate):
        path = tmp_path / "model.json"
        path.write_text(f'{{"terms": [{{"estimate": 1}}, {{"estimate": {estimate}}}]}}')
        return {"outputs": {"MODEL": output_record("outputFile", str(path))}}

    assert found(model(2), model(2.5)) == {
        "MODEL.terms.estimate": "1 of 2 rows, by up to 0.5 (row 2: 2 became 2.5)"
    }


def test_what_is_gone_is_a_fault_and_what_is_added_is_listed_once():
    summary = Summary()
    old, new = record({"a": [1], "b": [2]}, K=1), record({"caution": [0], "a": [1]}, VERDICT=0)
    for case in ("one", "two"):
        summary.add(Run("fitmodel", case), differences(old, new))
    assert summary.faults[:2] == ["fitmodel/one: K: gone", "fitmodel/one: OUTPUT.b: gone"]
    assert len(summary.faults) == 4
    assert summary.text(False).count("VERDICT") == summary.text(False).count("caution") == 1


def test_a_correction_excuses_only_its_own_fields_and_never_a_failure():
    summary, run = Summary(), Run("designconsistency", "sections")
    old = record({"workload": [1], "dv85": [1]})
    summary.add(run, differences(old, record({"workload": [2], "dv85": [2]})))
    summary.add(run, differences(old, {"error": "No."}))
    summary.add(run, differences({"error": "No."}, old))
    assert [line.split(": ")[1] for line in summary.faults] == ["OUTPUT.dv85", "the run", "the run"]
    assert "OUTPUT.workload" in summary.text(True)


def test_a_parameter_that_qgis_would_ignore_fails_the_run(tmp_path):
    run = Run("importtable", "misspelt", INPTU="a.csv").as_json()
    assert carry_out(run, {}, tmp_path) == {"error": "It has no parameter INPTU."}


def test_a_chosen_run_brings_its_prerequisites_and_is_stale_when_their_files_change(tmp_path):
    def chain(text):
        (tmp_path / text).write_text(text)
        first = Run("a", "1", INPUT=tmp_path / text)
        return [first, Run("b", "1"), Run("c", "1", INPUT=Result("a/1"))]

    runs = chain("old")
    assert with_prerequisites(choose(runs, ["c"]), runs) == [runs[0], runs[2]]
    old, new = fingerprints(runs), fingerprints(chain("new"))
    assert [name for name in old if old[name] != new[name]] == ["a/1", "c/1"]
    with pytest.raises(SystemExit, match="no run of d"):
        choose(runs, ["d"])


def test_a_clone_without_the_release_is_told_how_to_get_it(tmp_path):
    subprocess.run(["git", "init", "--quiet", str(tmp_path)], check=True)
    with pytest.raises(SystemExit, match="git fetch --unshallow"):
        unpack_release(tmp_path, tmp_path / "build")
