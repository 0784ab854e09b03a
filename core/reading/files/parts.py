"""What must be known of each of several crash tables before they can be made into one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...crashes.dating import Dating, read_dates
from ...errors import BlackspotError
from ...layer import Layer
from ...monitor import Monitor
from ...settings import Records
from ...tables.dates import Dates
from ..headings import has_word, nominated
from ..records.dates import own_dating, with_named_year
from ..records.severity import counts_of_people
from ..records.times import find_time

LONGITUDE, LATITUDE, EASTING, NORTHING = "longitude", "latitude", "easting", "northing"
ROUTE, CHAINAGE, SEVERITY, TIME = "route", "chainage", "severity", "time"
# Enough to line up two tables. The steps choose among the columns of the whole, by their values.
_WORDS = {
    LONGITUDE: ("longitude", "lon", "long", "lng", "longitud"),
    LATITUDE: ("latitude", "lat", "latitud"),
    EASTING: ("easting", "x", "este", "leste"),
    NORTHING: ("northing", "y", "norte"),
    ROUTE: (
        *("route", "road", "corridor", "highway", "rodovia", "br", "trecho", "carretera", "ruta"),
        *("voie", "barabara", "strasse"),
    ),
    CHAINAGE: (
        *("chainage", "km", "kilometre", "kilometer", "quilometro", "kilometro", "pk", "pr"),
        *("milepost", "mile", "mp", "post", "station", "ref point", "measure", "abscisa"),
    ),
    SEVERITY: ("severity", "kabco", "gravite", "grav", "gravidade", "gravedad", "schwere"),
    "killed": ("killed", "fatalities", "deaths", "dead", "mortos", "muertos", "fallecidos", "tues"),
    "injured": ("injured", "injuries", "feridos", "heridos", "lesionados", "blesses"),
}
_QUALIFIERS = (
    *("type", "class", "surface", "condition", "conditions", "width", "speed", "police", "length"),
    *("serious", "seriously", "slight", "slightly", "minor", "graves", "leves", "tipo", "code"),
)


@dataclass(frozen=True, eq=False)
class Part:
    """`is_asked_for` is False for one of a file's several tables, which may well be notes."""

    layer: Layer
    settings: Records
    is_asked_for: bool = True

    @cached_property
    def dating(self) -> Dating:
        own = own_dating(self.layer, self.settings)
        return own if own.date else with_named_year(self.layer, own)

    @cached_property
    def dates(self) -> Dates:
        try:
            return read_dates(self.layer, self.dating, Monitor())
        except BlackspotError:
            return read_dates(self.layer, Dating(), Monitor())

    @cached_property
    def has_days(self) -> bool:
        return not np.isnat(self.dates.days).all()

    @cached_property
    def roles(self) -> dict[str, str]:
        """The likeliest field for each role that the headings name."""
        found = {TIME: find_time(self.layer)}
        for role, words in _WORDS.items():
            names = nominated(self.layer, words, _QUALIFIERS)
            found[role] = next((name for name in names if name not in found.values()), None)
        return {role: name for role, name in found.items() if name and name != self.dating.date}

    @property
    def tells_severity(self) -> bool:
        """Whether it has a field of severities, or counts both the killed and the injured."""
        if SEVERITY in self.roles:
            return True
        people = counts_of_people(self.layer)
        return bool(people["killed"] and (people["serious"] or people["injured"]))

    @property
    def xy_fields(self) -> list[str]:
        pairs = ((LONGITUDE, LATITUDE), (EASTING, NORTHING))
        pair = next((pair for pair in pairs if set(pair) <= set(self.roles)), ())
        return [self.roles[role] for role in pair]

    @property
    def place_fields(self) -> list[str]:
        """Those that say where along a road, which a route alone does not."""
        roles = (LONGITUDE, LATITUDE, EASTING, NORTHING) if self.xy_fields else ()
        return [self.roles[role] for role in (CHAINAGE, *roles) if role in self.roles]

    @property
    def is_placed(self) -> bool:
        return self.layer.has_points or bool(self.place_fields)

    @property
    def standing(self) -> tuple[bool, bool]:
        """The table of the crashes themselves, not of their vehicles or people, stands highest."""
        return self.is_placed, self.dating.date is not None

    def is_row_number(self, name: str) -> bool:
        """Whether a field only numbers the rows of this file."""
        column = self.layer.frame[name]
        if has_word(name, ("fid", "objectid", "object id", "oid")):
            return True
        return column.dtype == "int64" and column.iloc[0] <= 1 and (np.diff(column) == 1).all()
