import numpy as np
import pytest

from blackspot.core.checks.carrying import cautions, hand_on, receive, stored_verdict
from blackspot.core.monitor import Monitor
from blackspot.tests.core.steps.corridors import codes, layer


def doubtful(**own):
    monitor = Monitor()
    monitor.warn("A pile. Check [[x_field]].", "crash_pile", 30, sections=[1])
    monitor.warn("Some were rejected.", "rejected")
    monitor.conclude("crashes")
    monitor.warn("Far too few.", "too_few_crashes")
    monitor.warn("No traffic here.", "unpredicted", sections=np.array([False, True, True]))
    monitor.conclude("model")
    return hand_on(layer(crashes=[1, 30, 2], **own), monitor)


def test_the_worst_finding_gives_the_verdict_and_each_marks_its_sections():
    sections = doubtful()
    assert sections.frame["caution"].tolist() == [None, "crash_pile; unpredicted", "unpredicted"]
    assert set(sections.frame["findings"]) == {"too_few_crashes; crash_pile; unpredicted"}
    assert stored_verdict(sections).text == (
        "Do not rely on this result. The model rests on far too few crashes (2 more doubts)."
    )
    assert cautions(sections.frame["caution"][1])[0] == "Many crashes lie on one point"


@pytest.mark.parametrize("keeps_properties", [True, False])
def test_a_step_replaces_its_own_findings_and_keeps_the_others(keeps_properties):
    monitor, sections = Monitor(), doubtful().take(np.array([2, 1]))
    sections = receive(sections if keeps_properties else layer(**sections.frame), monitor)
    assert monitor.verdict().level == 2
    monitor.conclude("model")
    assert codes(monitor) == ({"crash_pile", "rejected"} if keeps_properties else {"crash_pile"})
    assert hand_on(sections, monitor).frame["caution"].tolist() == [None, "crash_pile"]


def test_a_user_s_own_fields_of_those_names_are_kept_and_not_believed():
    own = {"findings": ["Potholes", "stub", None], "caution": ["yes", "no", "no"]}
    assert stored_verdict(layer(**own)) is None
    kept = doubtful(**own).frame
    assert (kept["finding_1"].tolist(), kept["caution_1"].tolist()) == tuple(own.values())


def test_sound_is_told_from_unchecked_and_damaged_messages_lose_no_doubt():
    assert stored_verdict(layer(crashes=[1])) is None
    assert stored_verdict(layer(**hand_on(layer(crashes=[1]), Monitor()).frame)).level == 0
    for text in ("{", '{"found": 3}', '{"found": [[[], 1, 2, 3]]}', '{"found": [["stub"]]}'):
        assert stored_verdict(doubtful().with_properties(findings=text)).level == 2


def test_a_user_can_withdraw_a_doubt():
    sections = doubtful()
    sections.frame["findings"] = "crash_pile"
    assert [one.code for one in stored_verdict(sections).findings] == ["crash_pile", "rejected"]
