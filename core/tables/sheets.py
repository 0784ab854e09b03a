"""One sheet of a workbook: choosing it, and what the user should know about it."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from .filling import Merge


@dataclass(eq=False)
class Sheet:
    """It is complete once its last row has been read. `names` are those of all the sheets."""

    names: list[str]
    position: int
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    uncomputed: int = 0

    @property
    def name(self) -> str:
        return self.names[self.position]

    def report(self, monitor: Monitor) -> None:
        if self.hidden_rows:
            monitor.warn(
                tr(
                    "{count:,} rows are hidden or filtered out in the sheet, and were read like "
                    "the others: rows {rows}. To leave them out, copy the visible rows to a new "
                    "sheet."
                ).format(count=len(self.hidden_rows), rows=listing(self.hidden_rows)),
                "hidden_rows",
                rows=self.hidden_rows,
            )
        if self.errors:
            shown = (f"{line} ({text[:20]})" for line, text in self.errors.items())
            monitor.warn(
                tr(
                    "Formulas give an error, and so no value, in rows {rows}. Correct or clear "
                    "those cells."
                ).format(rows=listing(shown)),
                "cells_lost",
            )
        if self.uncomputed:
            monitor.warn(
                tr(
                    "{count:,} formulas have no stored result and were read as blank. Open the "
                    "file in a spreadsheet program and save it."
                ).format(count=self.uncomputed),
                "cells_lost",
                self.uncomputed,
            )


def choose_sheet(names: list[str], wanted: str) -> int:
    """The position of the sheet with this name or, failing that, this number counted from 1."""
    wanted = wanted.strip()
    for spell in (str, lambda name: name.strip().casefold()):
        if spell(wanted) in (spelt := list(map(spell, names))):
            return spelt.index(spell(wanted))
    if wanted in (numbers := [str(number + 1) for number in range(len(names))]):
        return numbers.index(wanted)
    raise BlackspotError(
        tr("It has no sheet '{sheet}'. Choose one of: {names}.").format(
            sheet=wanted, names=listing(names, 30)
        )
    )


def report_sheet(names: list[str], chosen: int, asked: bool, monitor: Monitor) -> None:
    if asked or len(names) == 1:
        monitor.info(tr("Read the sheet '{sheet}'.").format(sheet=names[chosen]))
    else:
        monitor.warn(
            tr(
                "Only the sheet '{sheet}' was read. For another ({others}), use Import table and "
                "give the sheet ([[sheet]])."
            ).format(sheet=names[chosen], others=listing(names[:chosen] + names[chosen + 1 :])),
            "sheets_unread",
            len(names) - 1,
        )
