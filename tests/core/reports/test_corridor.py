import re

import numpy as np
import pandas as pd
import pytest

from blackspot.core.checks.findings import Finding, Verdict
from blackspot.core.reports import corridor
from blackspot.core.routes.sections import Sections
from blackspot.core.tables.table import Table


def corridor_report(sections, piles=(), top=10, add_model=None, **account):
    verdict = Verdict.of(Finding("crash_pile", text) for text in piles)
    account = corridor.Account(**account)
    return corridor.corridor_report(sections, account, top=top, add_model=add_model).html(verdict)


def rows_of(html):
    """The cells of every table's rows."""
    rows = re.findall(r"<tr>(.*?)</tr>", html)
    return [re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row) for row in rows]


def test_the_page_gives_the_worst_first_and_accounts_for_the_rest(ranked):
    patterns = [None, "14 of 20 at night", "not among the worst", None, None]
    html = corridor_report(
        ranked([10, 40, 1, 9, 20], top=2, predicted=[4, 4, 4, 4, None], pattern=patterns),
        top=2,
        period="2019 to 2023",
        reasons=["No location"] * 5 + ["Too far"] * 15,
        problems=pd.DataFrame({"problem": ["Gap"] * 2, "action": "Bridged."}),
        piles=["Many on one point."],
        log=["Dates are day first."],
        add_model=lambda page: page.paragraph("Its equation."),
    )
    assert re.findall("<h2>(.*?)</h2>", html) == [
        "The worst sections",
        "Map",
        "Along the road",
        "What was left out, and why",
        "The model",
        "The method",
        "What the run did",
    ]
    rows = rows_of(html)
    # With w = 1/3 the excesses are 24 and 4 crashes in 5 years.
    assert rows[1][:5] == ["1", "km 1", "1.00", "40", "4.0"]
    assert (rows[1][5][:4], rows[1][6], rows[2][1], rows[2][6]) == ("24 (", "4.80", "km 0", "0.80")
    assert rows[4:6] == [["Too far", "15", "15.0%"], ["No location", "5", "5.0%"]]
    assert rows[7] == ["Gap", "Bridged.", "2"]
    for text in (
        "40% of the road and had 62% of its crashes",
        "about 5.6 crashes a year",
        "Rank 1, km 1: 14 of 20 at night",
        "Of 100 crashes read, 80 are counted",
        "needs: 1. Crashes on them: 20.",
        "2019 to 2023",
        "Many on one point.",
        "Dates are day first.",
        "Its equation.",
    ):
        assert text in html
    assert html.index("Use with care.") < html.index("The worst sections")
    assert "not among the worst" not in html


def test_users_text_stays_text_and_nothing_is_fetched(ranked):
    text = "<script>$\\x$"
    html = corridor_report(
        ranked([9, 1], route=text, label=text, pattern=text),
        reasons=[text],
        piles=[text],
        log=[text],
    )
    assert "<script" not in html
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)', html))


@pytest.mark.parametrize(("code", "has_chances"), [("crash_pile", True), ("most_unplaced", False)])
def test_a_result_that_cannot_be_relied_on_has_no_chances(ranked, code, has_chances):
    verdict = Verdict.of([Finding(code, "Why.")])
    sections = Sections(ranked([90, 60, 1, 2], top=2).table)
    html = corridor.corridor_report(sections, corridor.Account(), top=2, verdict=verdict).html(
        verdict
    )
    for text in ("over 99%", "almost certain", "Likely rank", "Chance of top"):
        assert (text in html) == has_chances
    assert ("no chances or likely ranks are given" in html) != has_chances
    assert rows_of(html)[1][:5] == ["1", "km 0", "1.00", "90", "4.0"]


def test_doubtful_sections_among_the_worst_are_marked_and_explained(ranked):
    caution = ["crash_pile", None, "crash_pile; stub", "crash_pile", "extrapolated"]
    html = corridor_report(Sections(ranked([50, 40, 30, 20, 1], caution=caution).table))
    assert [row[1] for row in rows_of(html)[1:]] == ["km 0 ⚠", "km 1", "km 2 ⚠", "km 3 ⚠"]
    assert re.findall(r">⚠ (.*?)<", html) == [
        "Ranks 1, 4: Many crashes lie on one point.",
        "Rank 3: Many crashes lie on one point. Some sections are very short.",
    ]


def test_miles_and_a_table_with_no_lines(ranked):
    html = corridor_report(Sections(ranked([10, 1], from_mi=0.0).table))
    heads, row = rows_of(html)
    assert dict(zip(heads, row)).items() >= {
        ("Length (mi)", "0.62"),
        ("Excess per mi and year", "1.29"),
    }
    assert "<h2>Map" not in html


def test_unknown_severity_is_not_shown_as_none(ranked):
    severity = {"n_fatal": 0, "n_serious": 0, "n_unknown": [10, 1]}
    assert "Fatal" not in corridor_report(Sections(ranked([10, 1], **severity).table))


def test_a_ranking_of_one_kind_of_crash_or_without_traffic_says_so(ranked):
    table = ranked([10, 1]).table
    assert "There were no traffic counts" in corridor_report(Sections(table))
    fatal_only = Table("road", table.frame.assign(crashes=[50, 40], aadt=900))
    html = corridor_report(Sections(fatal_only), reasons=["Too far"] * 10)
    assert "count only the 11 crashes" in html
    assert "Of 100 crashes read, 90 are counted" in html
    assert "no traffic counts" not in html


def test_with_nothing_to_rank_the_page_says_so(ranked):
    html = corridor_report(ranked([3, 5, 0], k=0.0))
    assert "No section is ranked" in html
    assert rows_of(html)[1:] == [["km 1", "5", "4.0"], ["km 0", "3", "4.0"]]
    assert "No section has more crashes" in corridor_report(Sections(ranked([3, 0]).table))


def test_the_page_stays_small_on_a_large_network(ranked):
    crashes = np.random.default_rng(1).negative_binomial(2, 1 / 3, 20_000)
    many = [f"Number {n}" for n in range(20_000)]
    html = corridor_report(
        ranked(crashes, top=5_000),
        top=5_000,
        reasons=many,
        piles=many,
        log=many,
    )
    assert len(html) < 500_000
    assert "The first 100 of 5,000 rows" in html
