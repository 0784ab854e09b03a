"""Chainage from kilometre posts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import best_of_each, blocks, opens_block
from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..tables.table import Table
from .earth import dot
from .geometry import Points
from .locating import NearestLine
from .measures import check_scale
from .post_sequence import choose_posts
from .problems import Problems
from .rings import SAME_POST_M, from_drawn_starts, from_ring_starts
from .spans import spans_table, through_marks
from .strands import Strands

_BEYOND_END_M = 30.0
_AT_END_M = 1.0
_OTHER_NUMBERING_KM = 0.5


@dataclass(frozen=True, eq=False)
class Posts:
    """`points.xy` is in the roads' CRS. `km` is NaN for a post whose `field` cannot be read."""

    table: Table
    field: str
    km: np.ndarray
    points: Points
    route_field: str | None = None
    max_distance_m: float = 200.0


def calibrate(
    strands: Strands, posts: Posts, route: np.ndarray, problems: Problems, monitor: Monitor
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The spans of the runs that have posts, and the `row` (of the roads) and `km` of those used.

    `route` is each post's group, or -1 if it may stand on any road. Every run near a post may
    use it, so two carriageways can share one set.
    """
    near = _near_posts(strands, posts, route, monitor)
    if near.empty:
        raise BlackspotError(
            tr(
                "No post of '{table}' with a readable '{field}' is within {metres:g} m of its "
                "road. Check the two layers' CRS, the post and route fields, and [[post_distance]]."
            ).format(table=posts.table.name, field=posts.field, metres=posts.max_distance_m)
        )
    # A post that is repeated on both sides of the road marks one place.
    near = near.sort_values(["run", "km", "along_m"])
    apart = near["along_m"].diff().to_numpy() > SAME_POST_M
    near["mark"] = np.cumsum(opens_block(near["run"].to_numpy(), near["km"].to_numpy()) | apart)
    marks = near.groupby("mark", as_index=False).agg(
        run=("run", "first"), km=("km", "first"), along_m=("along_m", "mean"), own=("own", "any")
    )
    marks = marks.sort_values(["run", "along_m", "km"], ignore_index=True)
    scale = _scale(marks, posts, monitor)
    marks, seam_m = from_ring_starts(strands, marks, scale)
    marks["strand_m"] = strands.start_m[marks["run"]] + marks["along_m"]

    strand = strands.strand[marks["run"]]
    strand_m, km, run, own = (marks[name].to_numpy() for name in ("strand_m", "km", "run", "own"))
    series, sign = np.full(len(marks), -1), np.zeros(len(marks))
    for rows in blocks(strand):
        along_km = np.maximum.accumulate(strand_m[rows]) / 1000 / scale
        usable = _not_another_roads(along_km, km[rows], run[rows], own[rows], monitor)
        kept, *numbering = choose_posts(
            along_km[usable], km[rows][usable], run[rows][usable], monitor
        )
        kept = usable[kept]
        # One post alone, which is nearer another line, is merely a post beside a junction.
        if len(kept) > 1 or own[rows][kept[0]]:
            series[rows][kept], sign[rows][kept] = numbering
    used = marks.assign(series=series, slope=sign / scale)[series >= 0]

    _report_unused(strands, posts, near, near["mark"].isin(used["mark"]).to_numpy(), problems)
    _report_missing(strands, used, seam_m, problems)
    found = pd.DataFrame({"row": strands.runs.owner[used["run"]], "km": used["km"].to_numpy()})
    return from_drawn_starts(_spans(strands, used, monitor), seam_m, strands.runs.lengths), found


def _not_another_roads(
    along_km: np.ndarray, km: np.ndarray, run: np.ndarray, own: np.ndarray, monitor: Monitor
) -> np.ndarray:
    """All of a strand's marks but those nearer another line that contradict its own series."""
    ours, every = np.flatnonzero(own), np.arange(len(km))
    if not 1 < len(ours) < len(km):
        return every
    kept, _, sign = choose_posts(along_km[ours], km[ours], run[ours], monitor)
    ours = ours[kept]
    if len(ours) < 2:
        return every
    nearest = np.searchsorted((along_km[ours][1:] + along_km[ours][:-1]) / 2, along_km)
    onward_km = along_km - along_km[ours[nearest]]
    error_km = np.abs(km - km[ours[nearest]] - sign[nearest] * onward_km)
    contradicts = ~own & (error_km > _OTHER_NUMBERING_KM + 0.1 * np.abs(onward_km))
    # A few posts of a side road must not outweigh those that two carriageways share.
    return every if contradicts.sum() > 10 * len(ours) else np.flatnonzero(~contradicts)


def _near_posts(
    strands: Strands, posts: Posts, route: np.ndarray, monitor: Monitor
) -> pd.DataFrame:
    """Each post against each run that it could belong to. `own` marks its nearest run."""
    runs = strands.runs
    ground = np.where(np.isnan(posts.km)[:, None], np.nan, posts.points.ground)
    post, place = NearestLine(runs, monitor=monitor).all_within(ground, posts.max_distance_m)
    length = runs.lengths[place.part]
    at_finish = place.along_m > length / 2
    end = 2 * place.part + at_finish
    beyond = dot(ground[post] - runs.ends().ground[end], runs.outward()[end])
    at_end = np.minimum(place.along_m, length - place.along_m) < _AT_END_M
    beyond = np.where(at_end & (beyond > _AT_END_M), beyond, 0)
    along = np.where(at_end, np.where(at_finish, length + beyond, -beyond), place.along_m)
    fits = (beyond <= _BEYOND_END_M) & (
        (route[post] == -1) | (route[post] == strands.group[place.part])
    )
    # A ramp that has only the main road's posts must not take its chainage, and so its crashes.
    on_ramp = strands.is_ramp[place.part]
    post_of_route = post * len(runs) + np.unique(strands.group, return_inverse=True)[1][place.part]
    is_its_own = fits & ~np.isin(post_of_route, post_of_route[fits & ~on_ramp])
    fits &= ~on_ramp | np.isin(place.part, place.part[is_its_own])
    near = pd.DataFrame({"post": post, "run": place.part, "along_m": along, "km": posts.km[post]})
    own = np.zeros(fits.sum(), dtype=bool)
    own[best_of_each(post[fits], np.round(place.offset_m[fits], 2), -length[fits])] = True
    return near[fits].assign(own=own)


def _scale(marks: pd.DataFrame, posts: Posts, monitor: Monitor) -> float:
    """Ground km to a km of chainage: 1, unless most posts agree on something else."""
    steps = marks.groupby("run")[["along_m", "km"]].diff().abs()
    steps = steps[(steps["km"] > 0) & (steps["along_m"] > 0)]
    ratios = (steps["along_m"] / 1000 / steps["km"]).to_numpy()
    if len(ratios) < 2:
        return 1.0
    usual = float(np.median(ratios))
    if (np.abs(np.log(ratios / usual)) < 0.15).mean() <= 2 / 3 or abs(np.log(usual)) < 0.15:
        return 1.0
    check_scale(usual, tr("the posts of '{table}'").format(table=posts.table.name), monitor)
    return usual


def _spans(strands: Strands, used: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    run, along, strand_m, km, series, slope = (
        used[name].to_numpy() for name in ("run", "along_m", "strand_m", "km", "series", "slope")
    )
    found, lengths, start_m = [], strands.runs.lengths, strands.start_m
    groups = blocks(run * (series.max(initial=0) + 1) + series)
    begin = 0.0
    for marks in groups:
        monitor.check()
        last, following = marks.stop - 1, marks.stop
        finish = lengths[run[last]]
        continues = following < len(run) and run[following] == run[last]
        if continues:
            # A new numbering starts at its first post, or halfway if the two run opposite ways.
            share = (2 + np.sign(slope[last]) + np.sign(slope[following])) / 4
            finish = np.clip(along[last] + share * (along[following] - along[last]), begin, finish)
        found.append(through_marks(run[last], begin, finish, along[marks], km[marks], slope[last]))
        begin = finish if continues else 0.0

    # A run between gaps that has no post goes by the posts of the runs on either side.
    strand = strands.strand[run]
    for bare in np.setdiff1d(np.flatnonzero(np.isin(strands.strand, strand)), run):
        after = int(np.searchsorted(run, bare))
        sides = [
            i for i in (after - 1, after) if 0 <= i < len(run) and strand[i] == strands.strand[bare]
        ]
        if series[sides[0]] != series[sides[-1]]:
            sides = [sides[np.abs(strand_m[sides] - start_m[bare]).argmin()]]
        offsets = strand_m[sides] - start_m[bare]
        found.append(through_marks(bare, 0, lengths[bare], offsets, km[sides], slope[sides[0]]))
    return spans_table(found)


def _report_unused(
    strands: Strands, posts: Posts, near: pd.DataFrame, is_used: np.ndarray, problems: Problems
) -> None:
    road_row = np.full(len(posts.km), -1)
    road_row[near["post"][near["own"]]] = strands.runs.owner[near["run"][near["own"]]]
    unused = np.ones(len(posts.km), dtype=bool)
    unused[near["post"][is_used]] = False
    unreadable = np.isnan(posts.km)
    for problem, which in (
        (tr("Post with no readable number"), unreadable),
        (tr("Post not beside a road of its route"), ~unreadable & (road_row < 0)),
        (tr("Post out of sequence, mistyped or misplaced"), unused & (road_row >= 0)),
    ):
        rows = np.flatnonzero(which)
        values = posts.table.frame[posts.field].iloc[rows]
        details = [
            tr("Post '{value}', row {row}").format(value="" if pd.isna(value) else value, row=row)
            for value, row in zip(values, posts.table.row_id(rows))
        ]
        action = tr("Not used. Chainage there comes from the other posts.")
        problems.add("post_unused", problem, action, details, posts.points.xy[rows], road_row[rows])


def _report_missing(
    strands: Strands, used: pd.DataFrame, seam_m: np.ndarray, problems: Problems
) -> None:
    steps = used.groupby(["run", "series"])[["km", "along_m"]].diff()
    if steps["km"].isna().all():
        return
    long = (steps["km"].abs() > 1.5 * steps["km"].abs().median()).to_numpy()
    run = used["run"].to_numpy()[long]
    middle = (used["along_m"] - steps["along_m"] / 2).to_numpy()[long]
    middle = (middle + seam_m[run]) % strands.runs.lengths[run]
    problems.add(
        "post_unused",
        tr("Post missing"),
        tr("Chainage was spread evenly between the posts on either side."),
        [tr("{km:.4g} km between posts").format(km=abs(km)) for km in steps["km"][long]],
        strands.runs.points_at(run, middle).xy,
        strands.runs.owner[run],
    )
