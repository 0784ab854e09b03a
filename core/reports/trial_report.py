"""The trial on the user's own roads, in two sentences and one chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..i18n import tr
from ..screening.trial import Outcome, Trial
from .charts import BLUE, GREY, INK, fixed_figure, tidy
from .page import Page, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# One side of a 90% interval.
_BEYOND_CHANCE = 1.645
_WORTH_SAYING = 0.05
_NOMINAL = 0.9


def add_trial(
    page: Page,
    trial: Trial,
    earlier: Sequence[int],
    later: Sequence[int],
    ranks_other_crashes: bool,
    is_sound: bool,
) -> None:
    page.paragraph(trial_text(trial, earlier, later))
    caption = [
        tr(
            "Each method chose its worst {share:.0%} from the earlier years. Normal is "
            "the like-with-like benchmark, for all three. Intervals should hold 9 times in 10. "
            "The trial does not change the ranking."
        ).format(share=trial.share),
        tr("It counts all crashes, and not only those that the lists above are by.")
        if ranks_other_crashes
        else "",
        "" if is_sound else tr("A fault that the data has in every year holds too."),
    ]
    page.figure(_chart(trial), " ".join(filter(None, caption)))


def trial_text(trial: Trial, earlier: Sequence[int], later: Sequence[int]) -> str:
    ours = trial.ours
    error = math.sqrt(_NOMINAL * (1 - _NOMINAL) / ours.sections)
    are_narrow = ours.held / ours.sections < _NOMINAL - max(_BEYOND_CHANCE * error, _WORTH_SAYING)
    return tr(
        "Ranked on {earlier} alone, the worst {ours.sections:,} sections went on to have "
        "{ours.crashes:,.0f} crashes in {later}, where {ours.normal:,.0f} were normal for them; "
        "{ours.stayed:,} stayed among the worst, and the 90% intervals held for {held:.0%}"
        "{too_few}. With that excess of {excess}, this ranking did {counts} and {plain}."
    ).format(
        earlier=_span(earlier),
        later=_span(later),
        ours=ours,
        held=ours.held / ours.sections,
        too_few=tr(", so they are too narrow here") if are_narrow else "",
        excess=number(ours.excess, ",.0f"),
        counts=_against(ours, trial.counts, tr("plain counts")),
        plain=_against(ours, trial.plain, tr("plain Empirical Bayes")),
    )


def _against(ours: Outcome, other: Outcome, name: str) -> str:
    text = tr("no better than {name} ({excess}: the gap is small, or may be chance)")
    is_material = abs(ours.excess - other.excess) > _WORTH_SAYING * abs(other.excess)
    if is_material and abs(other.our_lead) > _BEYOND_CHANCE:
        better, worse = tr("better than {name} ({excess})"), tr("worse than {name} ({excess})")
        text = better if other.our_lead > 0 else worse
    return text.format(name=name, excess=number(other.excess, ",.0f"))


def _span(years: Sequence[int]) -> str:
    return "–".join(map(str, dict.fromkeys([years[0], years[-1]])))


def _chart(trial: Trial) -> Figure:
    outcomes = [trial.counts, trial.plain, trial.ours]
    names = [tr("Plain counts"), tr("Plain Empirical Bayes"), tr("Like with like")]
    panels = [
        (tr("Later crashes above normal"), [one.excess for one in outcomes], ",.0f"),
        (tr("Stayed among the worst"), [one.stayed / one.sections for one in outcomes], ".0%"),
        (tr("Intervals held"), [one.held / one.sections for one in outcomes], ".0%"),
    ]
    figure = fixed_figure(1.5, (1.5, 0.1, 0.1, 0.35))
    for axes, (title, values, spec) in zip(figure.subplots(1, 3, sharey=True), panels):
        axes.barh(names, values, color=[GREY, GREY, BLUE], height=0.65)
        for place, value in enumerate(values):
            axes.text(
                max(value, 0), place, f" {number(value, spec)}", va="center", size=9, color=INK
            )
        low, high = min(0, *values), max(1, *values)
        axes.set_xlim(low, high + 0.3 * (high - low))
        tidy(axes, title=title)
        axes.set_xticks([])
        axes.grid(False)
        axes.spines["bottom"].set_visible(False)
    return figure
