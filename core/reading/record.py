"""The account of which column plays which role, and why."""

from __future__ import annotations

from dataclasses import dataclass

from ..choices import Role
from ..i18n import tr


@dataclass(frozen=True)
class Reading:
    """`fields` is empty where nothing plays the role. `evidence` is a phrase, with no full stop."""

    role: Role
    table: str
    fields: tuple[str, ...]
    evidence: str

    @property
    def text(self) -> str:
        return tr("{role} of '{table}': {fields} ({evidence}).").format(
            role=self.role.label,
            table=self.table,
            fields=", ".join(f"'{name}'" for name in self.fields) or tr("none"),
            evidence=self.evidence,
        )
