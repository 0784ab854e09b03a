"""How findings travel from one step to the next.

Two fields hold the codes of the doubts: `findings` those of the whole result, the same in every
row, and `caution` those that touch the row. Being fields, they survive any format and any other
tool. The messages are in the property `findings`, where the format keeps one.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..naming import Naming
from .findings import CAUTION, CODE_SEPARATOR, FINDINGS, Finding, Verdict, codes_in
from .kinds import kinds
from .lineage import stale_results, watched

_CODES = re.compile(r"[a-z_]+(; [a-z_]*)*;? ?")
_MOST_STORED, _LONGEST_STORED = 60, 1_000


def receive(layer: Layer, monitor: Monitor) -> Layer:
    """Takes over the findings of the sections that a run starts from, and checks their lineage."""
    earlier = tr("From an earlier step: ")
    monitor.inherited.extend(
        replace(one, message=earlier + one.message.removeprefix(earlier))
        for one in _stored_findings(layer)
    )
    monitor.inherited.extend(_newly_stale(layer, monitor))
    return watched(layer)


def hand_on(
    layer: Layer, monitor: Monitor, naming: Naming | None = None, are_sections: bool = True
) -> Layer:
    """The result with the run's findings, whose messages are stored as `naming` words them.

    `are_sections` says that its rows are those which the findings' `sections` count.
    """
    for stale in _newly_stale(layer, monitor):
        monitor.record(stale)
    verdict = monitor.verdict(naming)
    doubts = doubts_by_section(layer, monitor, are_sections)
    fields = {
        CAUTION: caution_cells(doubts, len(layer)),
        FINDINGS: [CODE_SEPARATOR.join(doubts) or None] * len(layer),
    }
    for name in fields:
        if name in layer.frame:
            is_ours = _codes(layer, name) is not None
            layer = layer.without([name]) if is_ours else layer.renamed(name)
    stored = [
        [one.code, one.message[:_LONGEST_STORED], one.count, one.step]
        for one in verdict.findings[:_MOST_STORED]
    ]
    layer = layer.with_fields(pd.DataFrame(fields, dtype=object))
    return layer.with_properties(**{FINDINGS: json.dumps({"found": stored})})


def doubts_by_section(
    layer: Layer, monitor: Monitor, are_sections: bool = True
) -> dict[str, np.ndarray]:
    """The code of each doubt so far, the worst first, with a mask of the rows that it touches."""
    codes = dict.fromkeys(finding.code for finding in monitor.verdict().doubts)
    return {code: _touched(layer, code, monitor, are_sections) for code in codes}


def caution_cells(doubts: Mapping[str, np.ndarray], rows: int) -> list[str | None]:
    caution = np.full(rows, "", dtype=object)
    for code, touched in doubts.items():
        caution[touched] += CODE_SEPARATOR + code
    return [text.removeprefix(CODE_SEPARATOR) or None for text in caution]


def stored_verdict(layer: Layer) -> Verdict | None:
    """That of a result as it is now. None for one that was never checked."""
    monitor = Monitor(inherited=_stored_findings(layer))
    monitor.inherited.extend(_newly_stale(layer, monitor))
    has_our_fields = None not in (_codes(layer, FINDINGS), _codes(layer, CAUTION))
    was_checked = FINDINGS in layer.properties or has_our_fields
    return monitor.verdict() if was_checked or monitor.inherited else None


def cautions(cell: object) -> list[str]:
    """In words, the doubts in one section's `caution`."""
    return [kinds()[code].title for code in codes_in(cell)]


def findings_table(verdict: Verdict) -> pd.DataFrame:
    rows = [(one.code, int(one.level), one.count, one.message) for one in verdict.findings]
    table = pd.DataFrame(rows, columns=["code", "level", "count", "message"], dtype=object)
    return table.astype({"level": "int64", "count": "int64"})


def _newly_stale(layer: Layer, monitor: Monitor) -> list[Finding]:
    known = {finding.code for finding in (*monitor.findings, *monitor.inherited)}
    return [finding for finding in stale_results(layer) if finding.code not in known]


def _touched(layer: Layer, code: str, monitor: Monitor, are_sections: bool) -> np.ndarray:
    touched = np.zeros(len(layer), dtype=bool)
    name = layer.find(CAUTION)
    if name and any(finding.code == code for finding in monitor.inherited):
        cells = layer.frame[name].dropna().unique()
        marked = [cell for cell in cells if code in codes_in(cell)]
        touched |= layer.frame[name].isin(marked).to_numpy()
    for finding in monitor.findings if are_sections else ():
        if finding.code == code:
            touched[np.asarray(finding.sections, dtype=np.int64)] = True
    return touched


def _codes(layer: Layer, field: str) -> list[str] | None:
    """Those in any row of one of our two fields. None if it is absent, or is the user's own."""
    name = layer.find(field)
    if name is None:
        return None
    cells = [cell for cell in map(str, layer.frame[name].dropna().unique()) if cell]
    codes = [code for cell in cells for code in codes_in(cell)]
    is_ours = all(map(_CODES.fullmatch, cells)) and (codes or not cells)
    return list(dict.fromkeys(codes)) if is_ours else None


def _stored_findings(layer: Layer) -> list[Finding]:
    try:
        found = [
            Finding(code, str(message), int(count), step=str(step))
            for code, message, count, step in layer.stored(FINDINGS).get("found", [])
            if code in kinds()
        ]
    except (TypeError, ValueError):
        found = []
    codes = _codes(layer, FINDINGS)
    # The field has the last word, so that a user can withdraw a doubt that they have settled.
    found = [one for one in found if codes is None or not one.level or one.code in codes]
    explained = {finding.code for finding in found}
    lost = tr(
        "{title}. The details were not kept with '{table}'. If it no longer holds, delete {code} "
        "from the field 'findings'."
    )
    return found + [
        Finding(
            code,
            lost.format(title=kinds()[code].title, table=layer.name, code=code),
            step=kinds()[code].step,
        )
        for code in codes or ()
        if code not in explained
    ]
