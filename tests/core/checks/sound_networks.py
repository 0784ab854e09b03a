"""Made-up networks with nothing wrong in them, but as uneven as real ones."""

import numpy as np
import pandas as pd
from pyproj import Transformer

from blackspot.tests.core.steps.corridors import LOCAL_CRS, frame

_STEP_M = 100
_SEVERITIES = np.array(["fatal", "serious", "slight", "damage only"])


def sound_network(seed, crashes):
    """Roads and about so many crashes, written in one of the usual ways, chosen by the seed."""
    random = np.random.default_rng(seed)
    total_km = np.clip(crashes / random.choice([0.7, 3, 8, 25]), 30, 4_000)
    count = int(np.clip(total_km / random.choice([25, 60, 150]), 1, 60))
    routes = [_route(random, at, total_km / count) for at in range(count)]
    links = pd.concat([own for own, _ in routes], ignore_index=True)
    cells = pd.concat([own for _, own in routes], ignore_index=True)
    drawn = cells.iloc[random.choice(len(cells), crashes, p=cells["risk"] / cells["risk"].sum())]
    roads = frame(links.pop("line").tolist(), **links)
    roads.attrs["crs"] = LOCAL_CRS
    return roads, _as_police_write(random, drawn.reset_index(drop=True))


def _route(random, number, mean_km):
    """Its links, and its 100 m cells with their risk: by traffic, by kilometre and by spot."""
    cells = 10 * max(3, round(mean_km * random.uniform(0.3, 1.7)))
    heading = np.pi / 2 + np.cumsum(random.normal(0, 0.03, cells)).clip(-0.5, 0.5)
    path = number * 30_000 + np.append(0, np.cumsum(_STEP_M * np.exp(1j * heading)))
    path -= 1j * cells * _STEP_M / 2
    ends = np.unique([0, cells, *random.integers(10, cells - 10, cells // 80)])
    aadt = np.round(random.lognormal(7.8, 0.9) * random.lognormal(0, 0.3, len(ends) - 1) + 50)
    name, first_km = f"{'ABC'[number % 3]}{number + 1}", random.choice([0, 0, 40])
    xy = np.column_stack([path.real, path.imag])
    links = pd.DataFrame({"road_no": name, "km_from": first_km + ends[:-1] / 10, "aadt": aadt})
    links["km_to"] = first_km + ends[1:] / 10
    links["line"] = [xy[start : end + 1] for start, end in zip(ends, ends[1:])]
    by_km = np.repeat(random.gamma(2.5, 0.4, cells // 10), 10)
    by_stretch = np.repeat(random.gamma(8, 1 / 8, cells // 100 + 1), 100)[:cells]
    spots = np.where(random.random(cells) < 0.01, random.uniform(5, 25, cells), 1)
    risk = np.repeat(aadt, np.diff(ends)) ** 0.85 * by_km * by_stretch * spots
    places = {"km": first_km + np.arange(cells) / 10, "start": path[:-1], "step": np.diff(path)}
    return links, pd.DataFrame({"route": name, "risk": risk, **places})


def _as_police_write(random, cells):
    count, share = len(cells), random.random(len(cells))
    days = pd.date_range("2016-01-01", f"{2017 + random.integers(7)}-12-31")
    weight = (1 + 0.25 * np.cos(days.dayofyear / 58)) * 1.04 ** (days.year - 2016)
    weight = np.where((days >= "2020-03-20") & (days < "2020-06-01"), 0.5, 1) * weight.to_numpy()
    day = days[random.choice(len(days), count, p=weight / weight.sum())]
    table = pd.DataFrame({"route": cells["route"]})
    if random.random() < 0.75:
        table["date"] = day
    else:
        table["year"] = day.year
    if random.random() < 0.5:
        table["crash_id"] = 10_000 + np.arange(count)
    if random.random() < 0.7:
        table["severity"] = random.choice(_SEVERITIES, count, p=[0.04, 0.16, 0.3, 0.5])
    has_km, has_xy = [(True, False), (False, True), (True, True)][random.integers(3)]
    if has_km:
        step = random.choice([0.001, 0.01, 0.1, 1])
        table["km"] = np.round(np.floor((cells["km"] + share / 10) / step + 1e-9) * step, 3)
        table.loc[random.random(count) < 0.005, "km"] = np.nan
    if has_xy:
        at = (cells["start"] + share * cells["step"]).to_numpy()
        x, y = random.normal([at.real, at.imag], 10)
        to_degrees = Transformer.from_crs(LOCAL_CRS, "EPSG:4326", always_xy=True)
        lon_lat = np.round(to_degrees.transform(x, y), 5)
        lon_lat[:, random.random(count) < (0.2 if has_km else 0.005)] = np.nan
        table["longitude"], table["latitude"] = lon_lat
    return table
