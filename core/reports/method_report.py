"""How the ranking was made and what it cannot say, for a reader who is no statistician."""

from __future__ import annotations

from ..i18n import tr
from .page import Page


def add_method(page: Page, is_like_with_like: bool, is_by_severe: bool) -> None:
    page.heading(tr("The method"))
    luck = tr(
        "A few years of crashes are partly luck: the sections with most crashes tend to have "
        "fewer the next time, whether or not anything is done."
    )
    (_add_like_with_like if is_like_with_like else _add_plain)(page, luck)
    page.bullets(
        [
            tr("The list says where to look, not what is wrong. Visit a site before spending."),
            tr("Fatal and serious crashes count alike, and unreported ones are not counted.")
            if is_by_severe
            else tr("Crashes of every severity count alike, and unreported ones are not counted."),
            tr("The intervals take the model and the crashes' locations as right."),
            tr("A fault that all similar road shares is in the prediction, not in the excess."),
        ]
    )


def _add_like_with_like(page: Page, luck: str) -> None:
    text = tr(
        "So we start from what is normal for a section's traffic and class, adjust that for its "
        "bends, its junctions and the record of the road on either side, and weigh the result "
        "against its own crashes. This extends the Empirical Bayes method of the Highway Safety "
        "Manual, and is not the manual's own."
    )
    page.paragraph(f"{luck} {text}")
    page.paragraph(
        tr(
            "The excess is the crashes to expect, less those that are normal. It is confirmed if "
            "it is 95% certain to be above 0, allowing for roads to change a little over the "
            "years. Sections are ranked by their excess for each unit of length and year, a very "
            "short one counting as half a usual section. Sites are ranked by their whole excess."
        )
    )


def _add_plain(page: Page, luck: str) -> None:
    text = tr(
        "So each section's count is blended with what the model predicts for similar road. This "
        "is the Empirical Bayes method of the Highway Safety Manual."
    )
    page.paragraph(f"{luck} {text}")
    page.equation(tr("expected = w × predicted + (1 − w) × observed,  w = 1 / (1 + k × predicted)"))
    page.paragraph(
        tr(
            "k measures how much similar sections differ from one another. The excess, or "
            "potential for improvement, is expected less predicted. Sections are ranked by their "
            "excess for each unit of length and year. The intervals and chances come from each "
            "section's gamma posterior distribution, and those of the ranks from simulating it."
        )
    )
