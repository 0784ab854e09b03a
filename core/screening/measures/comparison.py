"""Working out every measure that the data allows, ranking by each, and comparing the ranks."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ...errors import listing
from ...i18n import tr
from ...monitor import Monitor
from ..empirical_bayes import rank, whole_numbers
from . import formulas
from .catalogue import Measure, measures
from .sites import Settings, Sites

_WHOLE_FIELDS = ("above_crit", "loss")
_SMALL_GROUP = 10


@dataclass(frozen=True, eq=False)
class Comparison:
    """`in_top` has a column, and `correlation` a row and a column, for each of `ranked`."""

    fields: pd.DataFrame
    ranked: list[Measure]
    in_top: pd.DataFrame
    correlation: pd.DataFrame
    top: int

    def agreement(self) -> pd.DataFrame:
        """A row for each pair of measures, those that share fewest of their worst first."""
        rows = [
            (
                one.name,
                other.name,
                int((self.in_top[one.field] & self.in_top[other.field]).sum()),
                self.correlation.loc[one.field, other.field],
            )
            for one, other in combinations(self.ranked, 2)
        ]
        pairs = pd.DataFrame(rows, columns=["measure_1", "measure_2", "shared_top", "spearman"])
        return pairs.sort_values(["shared_top", "spearman"]).reset_index(drop=True)


def scores(sites: Sites, settings: Settings, monitor: Monitor) -> formulas.Fields:
    """The fields of every measure whose inputs are there."""
    sizes = np.bincount(sites.groups.codes)
    small = [name for name, size in zip(sites.groups.names, sizes) if size < _SMALL_GROUP]
    if small and len(sizes) > 1:
        monitor.warn(
            tr(
                "These reference groups have fewer than {size} sections, too few for a steady "
                "average: {names}. Merge them with others."
            ).format(size=_SMALL_GROUP, names=listing(small)),
            "small_sample",
            len(small),
        )
    fields = formulas.from_counts(sites)
    if sites.aadt is not None:
        fields.update(formulas.from_traffic(sites, sites.aadt, settings))
    if sites.severities is not None:
        fields.update(formulas.from_severity(sites, sites.severities, settings))
    if sites.type_cost is not None:
        fields.update(formulas.from_type_costs(*sites.type_cost, sites.groups))
    if sites.target is not None:
        fields.update(formulas.from_target(*sites.target, sites.groups, settings))
        if untested := np.count_nonzero((sites.target[0] >= 2) & np.isnan(fields["p_type"])):
            monitor.info(
                tr(
                    "{count:,} sections get no crash type probability: in their group the type's "
                    "share varies no more than chance, or too few sections have crashes."
                ).format(count=untested)
            )
    if sites.predictions is not None:
        fields.update(formulas.from_predictions(sites, sites.predictions, settings))
    return fields


def compare(
    fields: formulas.Fields, ranked_within: np.ndarray, ties: np.ndarray, top: int, monitor: Monitor
) -> Comparison:
    """Ranks by each measure within each value of `ranked_within`, and compares the rankings.

    A measure that is the same on every section of a group says nothing, and gives it no ranks.
    """
    table = pd.DataFrame(fields)
    present = [one for one in measures() if one.field in fields]
    ranks, in_top, percentiles = {}, {}, {}
    for done, measure in enumerate(present):
        monitor.progress(done / len(present))
        score = table[measure.field].round(12)
        by_group = score.groupby(ranked_within)
        is_flat = by_group.transform("min") == by_group.transform("max")
        score = score.mask(is_flat & (by_group.transform("count") > 1))
        places = pd.Series(rank(score.to_numpy(), ties)).groupby(ranked_within).rank()
        ranks[measure.rank_field] = places
        if places.notna().any():
            # Where few sections score at all, the rest must not fill the top by the order of ties.
            in_top[measure.field] = (places <= top) & (score > 0)
            percentiles[measure.field] = score.groupby(ranked_within).rank(pct=True)
    ranked = [one for one in present if one.field in in_top]
    if idle := [one.name for one in present if one not in ranked]:
        monitor.info(
            tr("These measures tell no section from another, and give no ranks: {names}.").format(
                names=", ".join(idle)
            )
        )
    all_ranks, chosen = pd.DataFrame(ranks), pd.DataFrame(in_top, index=table.index)
    whole = {
        **{name: table[name] for name in _WHOLE_FIELDS if name in table},
        **ranks,
        "n_top": chosen.sum(axis=1).where(all_ranks.notna().any(axis=1)),
        "rk_first": all_ranks.min(axis=1),
        "rk_last": all_ranks.max(axis=1),
    }
    table = table.assign(**{name: whole_numbers(values) for name, values in whole.items()})
    return Comparison(table, ranked, chosen, _spearman(pd.DataFrame(percentiles), monitor), top)


def _spearman(percentiles: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    """Over the sections that both of a pair rank, which must be ranked anew if they are fewer."""
    result = percentiles.corr(min_periods=3)
    known = percentiles.notna()
    for one, other in combinations(percentiles, 2):
        if not known[one].equals(known[other]):
            monitor.check()
            both = percentiles.loc[known[one] & known[other], [one, other]].rank()
            result.loc[one, other] = result.loc[other, one] = both.corr(min_periods=3).iloc[0, 1]
    return result
