"""A named table, whose errors can say which layer, field and row they mean."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from .numbers import parse_numbers


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of a layer or file.

    `frame` has a plain 0..n-1 index. Its columns are float64 (NULL is NaN), int64 or Int64,
    boolean, datetime64, or object (text; NULL is None). `row_ids` are the numbers by which a
    user finds the rows: line numbers in a file, feature ids in a layer. `synonyms` lead from
    the names under which QGIS offers a file's columns, such as Field2, to ours.
    """

    name: str
    frame: pd.DataFrame
    row_ids: np.ndarray | None = field(default=None, repr=False)
    synonyms: Mapping[str, str] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.frame)

    def find(self, name: str) -> str | None:
        """The field called `name`, ignoring case and stray spaces, or None."""
        if name in self.frame.columns:
            return name
        wanted = " ".join(name.split()).casefold()
        return next((c for c in self.frame if " ".join(c.split()).casefold() == wanted), None)

    def require(self, name: str, advice: str = "") -> str:
        """As `find`, but a missing field is an error. `advice` says how to get the field."""
        found = self.find(name)
        if found is None and name in self.synonyms:
            found = self.find(self.synonyms[name])
        if found is None:
            message = tr("'{table}' has no field '{name}'. Its fields are: {fields}.").format(
                table=self.name, name=name, fields=listing(self.frame.columns, 30)
            )
            raise BlackspotError(f"{message} {advice or tr('Choose one of them.')}")
        return found

    def require_each(self, names: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(map(self.require, names)))

    def guess(self, *usual_names: str) -> str | None:
        """The field with the first of `usual_names` that occurs, ignoring case and punctuation."""
        fields = {_letters(column): column for column in reversed(self.frame.columns)}
        return next((fields[key] for key in map(_letters, usual_names) if key in fields), None)

    def row_id(self, rows: np.ndarray | int) -> np.ndarray:
        """The numbers by which a user finds the rows at these positions."""
        return np.asarray(rows) + 1 if self.row_ids is None else self.row_ids[rows]

    def numbers(self, name: str, *, in_percent: bool = False) -> np.ndarray:
        """The field as floats, NULL as NaN. Anything that is not a number is an error.

        A caller that wants 7 for 7%, whatever the field is called, asks for it `in_percent`.
        """
        name = self.require(name)
        with self.reading(name):
            parsed = parse_numbers(self.frame[name], in_percent=in_percent)
        self.refuse(name, parsed.unreadable, tr("is not a number"))
        return parsed.values

    def amounts(self, name: str) -> np.ndarray:
        """As `numbers`, for a field that cannot be negative."""
        values = self.numbers(name)
        self.refuse(self.require(name), values < 0, tr("is negative"))
        return values

    def refuse(self, name: str, wrong: np.ndarray, complaint: str, advice: str = "") -> None:
        """Raises an error if any row is `wrong`. `complaint` follows the value: "is negative"."""
        rows = np.flatnonzero(wrong)
        if len(rows) == 0:
            return
        value = self.frame[name].iloc[rows[0]]
        message = tr("'{table}', field '{name}', row {row}: '{value}' {complaint}.").format(
            table=self.name,
            name=name,
            row=self.row_id(rows[0]),
            value=str(value)[:60] if pd.notna(value) is not False else "NULL",
            complaint=complaint,
        )
        if len(rows) > 1:
            message += " " + tr("Rows with the same fault: {rows}.").format(
                rows=listing(self.row_id(rows[1:]))
            )
        raise BlackspotError(f"{message} {advice or tr('Correct the value or clear it.')}")

    def warn(
        self, rows: np.ndarray, text: str, code: str, monitor: Monitor, **values: object
    ) -> None:
        """A finding on some rows, if any, with the {table}, their {count} and their {rows}.

        `rows` are positions or a mask.
        """
        ids = self.row_id(np.flatnonzero(rows) if rows.dtype == bool else rows)
        if len(ids):
            text = text.format(table=self.name, count=len(ids), rows=listing(ids), **values)
            monitor.warn(text, code, rows=ids)

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        """A `with` block whose errors are prefixed with this table's and field's names."""
        try:
            yield
        except BlackspotError as error:
            raise BlackspotError(
                tr("'{table}', field '{name}': {error}").format(
                    table=self.name, name=name, error=error
                )
            ) from error


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()
