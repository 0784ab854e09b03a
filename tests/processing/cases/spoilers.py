"""Ways in which real files go wrong, done to the sample. They are applied in this order."""

import json
import zipfile
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from blackspot.core.units import KM_PER_MILE

SPOILERS = {}


@dataclass
class Files:
    """The roads have a `line` of (n, 2) metres in UTM, and the crashes `x` and `y` in it."""

    roads: pd.DataFrame
    crashes: pd.DataFrame
    random: np.random.Generator
    write_crashes: object = None
    parameters: dict = field(default_factory=dict)

    def some(self, share):
        return self.random.random(len(self.crashes)) < share

    def drop(self, *names):
        self.crashes = self.crashes.drop(columns=list(names), errors="ignore")

    def add(self, rows):
        self.crashes = pd.concat([self.crashes, rows]).sort_index(kind="stable")
        self.crashes = self.crashes.reset_index(drop=True)

    def keep(self, which):
        self.crashes = self.crashes[which].reset_index(drop=True)

    def by_chainage(self):
        self.drop("x", "y", "longitude", "latitude")

    def by_coordinates(self):
        self.drop("km")

    def write(self, folder):
        features = [
            {
                "type": "Feature",
                "properties": json.loads(row.drop("line").to_json()),
                "geometry": {"type": "LineString", "coordinates": row["line"].tolist()},
            }
            for _, row in self.roads.iterrows()
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:32637"}}
        roads = {"type": "FeatureCollection", "crs": crs, "features": features}
        (folder / "roads.geojson").write_text(json.dumps(roads), encoding="utf-8")
        self.drop("x", "y")
        paths = (self.write_crashes or one_file)(self.crashes, folder)
        more = list(map(str, paths[1:]))
        given = {"INPUT": folder / "roads.geojson", "CRASHES": paths[0], "MORE_CRASHES": more}
        return {**given, **self.parameters}


def spoils(touches, doubts="", loses=""):
    """Two spoilers that touch one thing are not paired.

    `doubts` are the findings that may excuse a changed ranking. One that `loses` crashes for good
    cannot give the very same ranking, but may give nearly it with that finding.
    """

    def register(change):
        change.touches, change.doubts, change.loses = set(touches.split()), doubts.split(), loses
        SPOILERS[change.__name__] = change

    return register


def one_file(crashes, folder, name="crashes.csv", **options):
    crashes.to_csv(folder / name, index=False, **options)
    return [folder / name]


@spoils("cover", "road_empty", loses="road_unrecorded")
def a_route_has_no_records(files):
    files.keep(files.crashes["route"] != "B2")


@spoils("cover", "road_empty", loses="road_unrecorded")
def a_stretch_has_no_records(files):
    files.keep(~((files.crashes["route"] == "A1") & (files.crashes["km"] >= 60)))


@spoils("cover years", "thin_years", loses="time_unrecorded")
def months_are_missing(files):
    files.keep(~files.crashes["date"].between("2021-03-01", "2021-12-31"))


@spoils("cover years", "route_thin", loses="route_years")
def a_route_s_records_stop(files):
    files.keep((files.crashes["route"] != "B2") | (files.crashes["date"] < "2021"))


@spoils("place", "crash_pile")
def crashes_are_put_at_the_police_station(files):
    places = ["route", "km", "x", "y", "longitude", "latitude"]
    files.crashes.loc[files.some(0.08), places] = files.crashes.loc[5, places].tolist()


@spoils("years")
def dates_are_mistyped_or_defaults(files):
    rows = files.random.choice(len(files.crashes), 6, replace=False)
    files.crashes.loc[rows, "date"] = pd.to_datetime(
        ["1900-01-01"] * 4 + ["2018-03-02", "2091-01-05"]
    )


@spoils("rows")
def a_row_for_each_casualty(files):
    files.add(files.crashes[files.some(0.4)])
    files.add(files.crashes[files.some(0.2)])
    files.crashes["age"] = files.random.integers(5, 80, len(files.crashes))


@spoils("rows")
def rows_are_pasted_twice(files):
    files.add(files.crashes.iloc[100:300])


@spoils("rows id", "rows_repeat")
def rows_are_pasted_twice_with_no_id(files):
    files.drop("crash_id")
    files.add(files.crashes.iloc[100:300])


@spoils("id")
def ids_start_again_at_each_station(files):
    station = files.crashes["km"] // 20 + (files.crashes["route"] == "B2") * 10
    number = files.crashes.groupby([station, files.crashes["date"].dt.year])["crash_id"]
    files.crashes["crash_id"] = number.transform(lambda ids: pd.factorize(ids)[0] + 1)


@spoils("id rows")
def a_spreadsheet_rounded_the_ids(files):
    files.crashes["crash_id"] = [f"{year / 1000:.3f}E+12" for year in files.crashes["date"].dt.year]


# Counted by the kilometre, a default location cannot be told from a black spot.
@spoils("id rows severity years date km xy files place")
def a_column_counts_the_crashes(files):
    files.crashes["km"] = files.crashes["km"] // 1 + 0.01
    keys = [files.crashes["date"].dt.year.rename("year"), "route", "km"]
    files.crashes = files.crashes.groupby(keys).size().rename("No. of accidents").reset_index()


@spoils("severity")
def severity_is_a_code_and_counts_have_unknowns(files):
    levels = ["fatal", "serious", "slight", "damage"]
    files.crashes["severity"] = pd.Index(levels).get_indexer(files.crashes["severity"]) + 1
    files.crashes.loc[files.some(0.02) & (files.crashes["killed"] == 0), "killed"] = 99


@spoils("traffic", "no_traffic unpredicted", loses="unknown_codes")
def traffic_has_a_code_for_unknown(files):
    files.roads.loc[[70, 71, 95], "aadt"] = [999_999, 0, -1]


@spoils("traffic", "traffic_mixed traffic_low")
def traffic_lost_its_thousands(files):
    files.roads["aadt"] = np.where(files.roads["aadt"] > 3_000, 0.001, 1) * files.roads["aadt"]


@spoils("lines")
def a_vertex_is_at_the_origin(files):
    line = files.roads.at[40, "line"]
    files.roads.at[40, "line"] = np.insert(line, len(line) // 2, 0, axis=0)


@spoils("lines traffic", "traffic_conflict one_direction")
def each_direction_is_a_link(files):
    there = files.roads.assign(aadt=files.roads["aadt"] * 0.45)
    back = files.roads.assign(aadt=files.roads["aadt"] * 0.55)
    back["line"] = back["line"].map(np.flipud)
    files.roads = pd.concat([there, back], ignore_index=True)


@spoils("lines", "road_twice")
def two_routes_share_a_road(files):
    shared = files.roads.query("route == 'A1' and 10 <= from_km < 15")
    files.roads = pd.concat([files.roads, shared.assign(route="C7")], ignore_index=True)
    on_it = (files.crashes["route"] == "A1") & files.crashes["km"].between(10, 14.99)
    files.crashes.loc[on_it & (files.crashes["km"] % 2 < 1), "route"] = "C7"


@spoils("lines limits", "chainage_misfit")
def a_link_s_chainage_is_mistyped(files):
    files.roads.loc[files.roads["route"].eq("B2")[::-1].idxmax(), "to_km"] += 9


@spoils("km xy limits lines cover")
def numbering_restarts_in_each_district(files):
    files.by_chainage()
    for table, names in ((files.roads, ["from_km", "to_km"]), (files.crashes, ["km"])):
        is_east = (table["route"] == "A1") & (table[names[0]] >= 40)
        table["district"] = np.where(is_east, "East", "West")
        table.loc[is_east, names] -= 40


@spoils("km xy limits", "police_km_misfit police_km_unsure")
def the_police_count_from_elsewhere(files):
    files.by_chainage()
    files.roads = files.roads.drop(columns=["from_km", "to_km"])
    files.crashes["km"] += 15


@spoils("km xy headings", "places_conflict")
def a_chosen_chainage_runs_the_other_way(files):
    files.crashes["km"] = (
        files.crashes.groupby("route")["km"].transform("max") - files.crashes["km"]
    )
    files.parameters["CHAINAGE_FIELD"] = "km"


@spoils("km xy", "too_coarse")
def chainage_is_rounded_to_five_km(files):
    files.by_chainage()
    files.crashes["km"] = (files.crashes["km"] / 5).round() * 5


@spoils("km xy", "most_unplaced")
def chainage_is_in_hundreds_of_metres(files):
    files.by_chainage()
    files.crashes["km"] = (files.crashes["km"] * 10) // 1


@spoils("km xy")
def chainage_is_in_metres(files):
    files.by_chainage()
    files.crashes["km"] = (files.crashes["km"] * 1000).round().astype(int)


@spoils("km xy")
def chainage_is_in_miles_and_few_have_coordinates(files):
    files.crashes["km"] /= KM_PER_MILE
    files.crashes.loc[files.some(0.8), ["longitude", "latitude"]] = np.nan


@spoils("km xy")
def post_and_offset_are_two_columns(files):
    files.by_chainage()
    files.crashes["offset"] = (files.crashes["km"] % 1 * 1000).round().astype(int)
    files.crashes["km"] = (files.crashes["km"] // 1).astype(int)


@spoils("xy km")
def coordinates_are_swapped(files):
    files.by_coordinates()
    files.crashes = files.crashes.rename(columns={"longitude": "latitude", "latitude": "longitude"})


@spoils("xy km")
def coordinates_are_on_an_unnamed_grid(files):
    files.by_coordinates()
    radians = np.radians(files.crashes[["longitude", "latitude"]].to_numpy())
    files.drop("longitude", "latitude")
    files.crashes["GPS X"] = 6_378_137 * radians[:, 0]
    files.crashes["GPS Y"] = 6_378_137 * np.arcsinh(np.tan(radians[:, 1]))


@spoils("route")
def routes_are_spelt_differently(files):
    files.crashes["route"] = files.crashes["route"].str.replace(r"(\d)", r"-00\1/ET", regex=True)


@spoils("date files")
def the_date_is_three_columns(files):
    date = files.crashes.pop("date").dt
    files.crashes = files.crashes.assign(day=date.day, month=date.month, year=date.year)


@spoils("date files years")
def years_are_buddhist(files):
    date = files.crashes["date"].dt
    files.crashes["date"] = date.strftime("%d/%m/") + (date.year + 543).astype(str)


@spoils("date files years")
def years_are_fiscal(files):
    year = files.crashes.pop("date").dt.year
    files.crashes["year"] = [f"{one}/{one % 100 + 1}" for one in year]


@spoils("route files")
def routes_are_ditto_marks(files):
    files.crashes = files.crashes.sort_values("route", kind="stable")
    files.crashes["route"] = files.crashes["route"].mask(files.crashes["route"].duplicated(), '"')


@spoils("headings")
def headings_are_in_spanish(files):
    theirs = {"route": "Código de ruta", "km": "Punto km", "date": "Fecha del siniestro"}
    theirs.update(longitude="Longitud (GPS)", latitude="Latitud (GPS)", crash_id="ID siniestro")
    files.crashes = files.crashes.rename(columns=theirs)
    ours = {"route": "nombre", "from_km": "km_inicio", "to_km": "km_fin", "aadt": "TPDA 2021"}
    files.roads = files.roads.rename(columns=ours)


@spoils("files headings")
def a_file_for_each_year(files):
    def write(crashes, folder):
        paths = []
        for year, own in crashes.groupby(crashes["date"].dt.year.clip(2019, 2023)):
            own = own.rename(columns=str.upper).iloc[:, ::-1] if year % 2 else own
            options = {"date_format": "%m/%d/%Y" if year % 2 else "%d.%m.%Y", "sep": ",;"[year % 2]}
            paths += one_file(own, folder, f"{year}.csv", **options)
        return paths

    files.write_crashes = write


@spoils("files headings id rows")
def places_and_details_are_linked_tables(files):
    def write(crashes, folder):
        details = ["date", "time", "severity", "killed", "injured"]
        return [
            *one_file(crashes.drop(columns=details), folder, "places.csv"),
            *one_file(crashes[["crash_id", *details]][::-1], folder, "details.csv"),
        ]

    files.write_crashes = write


@spoils("files")
def the_table_is_zipped(files):
    def write(crashes, folder):
        with zipfile.ZipFile(folder / "crashes.zip", "w") as archive:
            archive.writestr("police/crashes.csv", crashes.to_csv(index=False))
        return [folder / "crashes.zip"]

    files.write_crashes = write
