"""What a run found doubtful, and the verdict that the worst of it gives."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ..i18n import tr
from .kinds import Level, kinds

Tone = Literal["plain", "good", "warning", "bad"]

FINDINGS, CAUTION = "findings", "caution"
CODE_SEPARATOR = "; "


def codes_in(cell: object) -> list[str]:
    """The known codes in one cell of `FINDINGS` or `CAUTION`."""
    return [code for code in str(cell).split(CODE_SEPARATOR) if code in kinds()]


@dataclass(frozen=True)
class Finding:
    """`message` gives the cause, the harm and the remedy, and `count` how many things it is about.

    `rows` are the numbers by which a user finds them in the table that the message names, and
    `sections` the positions of the sections that it touches. `step` is the one that found it.
    """

    code: str
    message: str
    count: int = 1
    rows: Sequence[int] = field(default=(), compare=False, repr=False)
    sections: Sequence[int] = field(default=(), compare=False, repr=False)
    step: str | None = field(default=None, compare=False)

    @property
    def level(self) -> Level:
        return Level(kinds()[self.code].level)

    @property
    def title(self) -> str:
        return kinds()[self.code].title


@dataclass(frozen=True)
class Verdict:
    """`findings` has the worst first."""

    findings: tuple[Finding, ...] = ()

    @staticmethod
    def of(findings: Iterable[Finding]) -> Verdict:
        codes = list(kinds())
        distinct = dict.fromkeys(findings)
        return Verdict(tuple(sorted(distinct, key=lambda one: (-one.level, codes.index(one.code)))))

    @property
    def doubts(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.level > Level.SOUND)

    @property
    def level(self) -> Level:
        return self.findings[0].level if self.findings else Level.SOUND

    @property
    def tone(self) -> Tone:
        tones: tuple[Tone, ...] = ("good", "warning", "bad")
        return tones[self.level]

    @property
    def headline(self) -> str:
        return (tr("Sound."), tr("Use with care."), tr("Do not rely on this result."))[self.level]

    @property
    def reason(self) -> str:
        """The main reason, and how many others there are."""
        titles = list(dict.fromkeys(finding.title for finding in self.doubts))
        # That one only says where the others lie.
        titles = [title for title in titles if title != kinds()["doubts_at_top"].title] or titles
        if not titles and any(finding.code == "none_confirmed" for finding in self.findings):
            return tr("The data is sound, but no excess is confirmed: the order may be chance.")
        if not titles:
            return tr("No check found a reason to doubt it.")
        if len(titles) == 1:
            return f"{titles[0]}."
        others = tr("1 more doubt") if len(titles) == 2 else tr("{count} more doubts")
        return f"{titles[0]} ({others.format(count=len(titles) - 1)})."

    @property
    def text(self) -> str:
        return f"{self.headline} {self.reason}"
