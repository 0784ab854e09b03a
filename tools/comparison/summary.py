"""Sorts differences into additions, known corrections and faults, and words them."""

from __future__ import annotations

from collections.abc import Iterable

from .corrections import reason_for
from .differences import Difference
from .plan import Run


class Summary:
    def __init__(self) -> None:
        self.run_count = 0
        self.additions: dict[str, set[str]] = {}
        self.corrections: dict[str, list[str]] = {}
        self.faults: list[str] = []

    def add(self, run: Run, found: Iterable[Difference]) -> None:
        self.run_count += 1
        for difference in found:
            line = f"{run.name}: {difference.subject}: {difference.detail}"
            if difference.is_addition:
                self.additions.setdefault(difference.subject, set()).add(run.algorithm)
            elif reason := reason_for(run.name, difference.subject):
                self.corrections.setdefault(reason, []).append(line)
            else:
                self.faults.append(line)

    def text(self, with_corrections: bool) -> str:
        """Without `with_corrections` they are only counted, so that faults stand out."""
        added = [f"{key}: {', '.join(sorted(by))}" for key, by in sorted(self.additions.items())]
        corrected = []
        for reason, lines in self.corrections.items():
            corrected.append(f"{reason} Differences: {len(lines)}.")
            corrected += [f"  {line}" for line in lines if with_corrections]
        parts = {
            "Added since the release": added,
            "Corrected since the release": corrected,
            "Not explained by tools/comparison/corrections.py": self.faults,
        }
        blocks = ["\n  ".join([title, *lines]) for title, lines in parts.items() if lines]
        last = f"Runs compared: {self.run_count}. Unexplained differences: {len(self.faults)}."
        return "\n\n".join([*blocks, last])
