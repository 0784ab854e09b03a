"""Chainage as it is written in police and inventory records: 12+345, PK 12,5, 012+0.244."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..units import Unit
from .cells import distinct, plain
from .numbers import Parsed, parse_numbers

_UNIT_WORDS = {
    **dict.fromkeys(["km", "kms", "k", "pk", "ኪሜ", "ኪ.ሜ"], Unit.KILOMETRES),
    **dict.fromkeys(["mi", "mile", "miles", "mp", "milepost"], Unit.MILES),
    "m": Unit.METRES,
}
_CHAINAGE = re.compile(
    r"(?:(?:chainage|ch|station|sta|pr|rp|post)[.:]? ?)?"
    r"(?:(?P<before>kms?|k|pk|ኪ\.?ሜ|milepost|miles?|mi|mp)[.:]? ?)?"
    r"(?:(?P<minus>-)?(?P<post>[0-9]{1,6}) ?(?:\+|/(?= ?[0-9]{3}\b)) ?(?P<back>- ?)?"
    r"(?P<whole>[0-9]{0,5})(?:[.,](?P<part>[0-9]+))?"
    r"|(?P<number>-?[0-9][0-9.,' ]*?))"
    r" ?(?P<after>kms?|ኪ\.?ሜ|miles?|mi|m)?\.?(?: \(?(?:lhs|rhs)\)?)?"
)
_RANGE = re.compile(r"(.*?[0-9] ?(?:km|mi|m)?) ?(?:-|to|até|a[ulo]?|à|bis) ?([a-z. ]*[0-9].*)")
_WIDEST_RANGE_POSTS = 5
_LAST_PLAIN_OFFSET = 0.999
# By their number of digits, how many offsets must be that short before metres are ruled out.
_SHORT_OFFSETS = {1: 3, 2: 6}


@dataclass(frozen=True, eq=False)
class Chainage(Parsed):
    """`values` are labels in km, and `unit` is what plain numbers were taken to be in.

    Post + offset also gives its `post_km`, the `next_post_km` in the offset's direction, and the
    `offset_km` along the road; other cells have NaN. `width_km` is the length of road that a cell
    itself says it stands for, as 12-13 and 12+5 do, or else 0.
    """

    post_km: np.ndarray
    next_post_km: np.ndarray
    offset_km: np.ndarray
    width_km: np.ndarray
    unit: Unit

    @staticmethod
    def of(parsed: Parsed, unit: Unit = Unit.KILOMETRES) -> Chainage:
        if isinstance(parsed, Chainage):
            return parsed
        count = len(parsed.values)
        post, next_post, offset = np.full((3, count), np.nan)
        return Chainage(
            parsed.values, parsed.unreadable, post, next_post, offset, np.zeros(count), unit
        )

    def take(self, codes: np.ndarray) -> Chainage:
        arrays = {name: values[codes] for name, values in vars(self).items() if name != "unit"}
        return Chainage(**arrays, unit=self.unit)


def parse_chainage(column: pd.Series, unit: Unit) -> Chainage:
    """Chainage in km.

    A plain number is in `unit`, unless it names its own (km 12.5, 12500 m). In post + offset the
    posts are miles if `unit` is miles, and otherwise km. An offset written like 345 or 345.6 is
    in metres, and one written like 0.244 is a share of the distance between posts; 27+-936 is
    before its post, and 12/345 is 12+345. A range such as 12-13 is read as its middle.
    """
    unit = Unit(unit)
    if column.dtype.kind in "iuf":
        return Chainage.of(_plain_km(column, unit), unit)
    codes, cells = distinct(column)
    found = _single_places(cells, unit)
    ranges = {
        at: match
        for at in np.flatnonzero(found.unreadable).tolist()
        if (match := _RANGE.fullmatch(_tidy(cells[at])))
    }
    if ranges:
        ends = np.array([end for match in ranges.values() for end in _ends(match)], dtype=object)
        start, end = _single_places(ends, unit).values.reshape(-1, 2).T
        # 12-345 and 12-5 are more likely a post and an offset than so long a stretch.
        posts = np.round((end - start) / unit.post_km, 6)
        fits = (posts >= -1) & (posts <= _WIDEST_RANGE_POSTS)
        cell = np.array(list(ranges))[fits]
        found.values[cell], found.unreadable[cell] = (start + end)[fits] / 2, False
        found.width_km[cell] = np.abs(end - start)[fits]
    return found.take(codes)


def format_chainage(km: np.ndarray, unit: Unit) -> list[str]:
    """Labels: 12+345 with km or metres, 12.345 with miles, and "" where unknown."""
    mark = "." if unit == Unit.MILES else "+"
    thousandths = np.round(np.asarray(km, dtype=float) / Unit(unit).post_km * 1000)
    return [
        f"{'-' if value < 0 else ''}{abs(int(value)) // 1000}{mark}{abs(int(value)) % 1000:03d}"
        if known
        else ""
        for value, known in zip(thousandths.tolist(), np.isfinite(thousandths).tolist())
    ]


def _tidy(cell: object) -> str:
    return " ".join(plain(str(cell)).lower().split())[:200]


def _ends(match: re.Match[str]) -> list[str]:
    """The two ends of a range. A unit that is written once, as in 'mp 12-13', is that of both."""
    words = [
        word for word in re.findall(r"[a-z]+", " ".join(match.groups())) if word in _UNIT_WORDS
    ]
    unit = ("km", "mi", "m")[_UNIT_WORDS[words[0]]] if words else ""
    return [end if re.search("[a-z]", end) else end + unit for end in match.groups()]


def _single_places(cells: np.ndarray, unit: Unit) -> Chainage:
    found = Chainage.of(_plain_km(pd.Series(cells, dtype=object), unit), unit)
    written = {
        at: match
        for at in np.flatnonzero(found.unreadable).tolist()
        if (match := _CHAINAGE.fullmatch(_tidy(cells[at])))
    }
    posts = {at: match for at, match in written.items() if match["whole"] or match["part"]}
    _read_posts_and_offsets(found, list(posts), list(posts.values()))
    numbers: dict[Unit, dict[int, str]] = {}
    for at, match in written.items():
        if match["number"]:
            own_unit = _UNIT_WORDS.get(match["after"] or match["before"], unit)
            numbers.setdefault(own_unit, {})[at] = match["number"]
    for own_unit, texts in numbers.items():
        found.values[list(texts)] = _plain_km(pd.Series(list(texts.values())), own_unit).values
    found.unreadable[np.isfinite(found.values)] = False
    return found


def _plain_km(column: pd.Series, unit: Unit) -> Parsed:
    # Nobody gives chainage to the millimetre, so in metres 12,345 has thousands; in km it has not.
    parsed = parse_numbers(column, thousands=unit == Unit.METRES)
    too_far = np.abs(parsed.values) > 1e12
    values = np.where(too_far, np.nan, parsed.values)
    km = values / 1000 if unit == Unit.METRES else values * unit.km
    return Parsed(km, parsed.unreadable | too_far)


def _read_posts_and_offsets(found: Chainage, cell: list[int], matches: list[re.Match[str]]) -> None:
    posts = np.array([int(match["post"]) for match in matches])
    offsets = np.array([float(f"0{match['whole']}.{match['part'] or 0}") for match in matches])
    digits = np.array([len(match["whole"]) for match in matches])
    decimals = np.array([len(match["part"] or "") for match in matches])
    signs = np.array([-1 if match["minus"] else 1 for match in matches])
    ways = np.array([-1 if match["back"] else 1 for match in matches])
    post_km = np.array([_UNIT_WORDS.get(match["before"], found.unit).post_km for match in matches])

    # 12+1.2 and 12+34.5 could be either kind of offset, so they follow the rest of the column.
    in_metres = (decimals == 0) | (digits >= 3)
    in_posts = ~in_metres & ((offsets < 1) | (decimals == 3) & (digits == 1))
    lead = int((in_metres & (offsets > 0)).sum()) - int(in_posts.sum())
    in_metres |= ~in_posts & ((lead > 0) | (lead == 0) & (digits == 2) & (post_km == 1))
    shares = np.where(in_metres, offsets / 1000 / post_km, offsets)
    # Of offsets in metres, only one in ten has under three digits, and one in 100 under two.
    telling = in_metres & (offsets > 0)
    for most_digits, enough in _SHORT_OFFSETS.items():
        is_short = (digits <= most_digits) & (decimals == 0)
        if (is_short & telling).sum() >= max(enough, 0.9 * (offsets > 0).sum()):
            shares = np.where(is_short, offsets / 10**most_digits, shares)
            found.width_km[cell] = is_short * post_km / 10**most_digits
            break
    # Rounding makes 12+345 the very same float as 12.345.
    found.values[cell] = signs * np.round(posts + ways * before_next_post(shares), 10) * post_km
    found.post_km[cell] = signs * posts * post_km
    found.next_post_km[cell] = signs * (posts + ways) * post_km
    found.offset_km[cell] = shares * post_km


def before_next_post(shares: np.ndarray) -> np.ndarray:
    """Squeezes offsets past 0.999 into 0.999 to 0.99999, keeping their order.

    Posts can be more than a unit apart, and 12+1.234 still lies before post 13. The squeeze is
    linear for 45 units, so that offsets 0.001 apart stay 2e-8 apart, and then levels off.
    """
    excess = np.maximum(shares - _LAST_PLAIN_OFFSET, 0)
    far = np.maximum(excess - 45, 0)
    squeezed = 2e-5 * (excess - far) + 9e-5 * far / (far + 45)
    return np.minimum(shares, _LAST_PLAIN_OFFSET) + squeezed
