import numpy as np
from pytest import approx
from scipy import stats

from blackspot.core.checks.carrying import hand_on
from blackspot.core.monitor import Monitor
from blackspot.core.steps.join_sites import join_sites
from blackspot.tests.core.steps.corridors import layer


def sites_of(chances, pfi=6.0, top="1", doubtful=(), **columns):
    """Sections of 1 km, with 4 crashes predicted and a weight of 0.2, in order of rank."""
    start, monitor = np.arange(len(chances), dtype=float), Monitor()
    fields = {"route": "A1", "from_km": start, "to_km": start + 1, "length_km": 1.0, "years": 2}
    fields.update(crashes=12, predicted=4.0, residual=8.0, eb_weight=0.2, pfi_spot=pfi, pfi=pfi)
    fields.update(expected=np.add(pfi, 4), p_excess=chances, rank=start + 1, **columns)
    lines = [[(0, 1000 * km), (0, 1000 * km + 1000)] for km in start]
    monitor.warn("A pile.", "crash_pile", sections=list(doubtful))
    return join_sites(hand_on(layer(lines, **fields).with_properties(top=top), monitor))


def limits(sites):
    return sites.frame[["from_km", "to_km"]].to_numpy().tolist()


def test_a_site_runs_from_bad_section_to_bad_section_over_likely_ones():
    sites = sites_of([0.6, 0.3, 0.85, 0.99, 0.85, 0.96, 0.9, 0.5, 0.97, 0.97], doubtful=[4])
    assert limits(sites) == [[3, 6], [8, 10]]
    assert sites.frame["label"][0] == "A1 3+000–6+000"
    assert sites.frame["crashes"].tolist() == [36, 24]
    assert sites.frame["confirmed"].tolist() == [1, 1]
    assert sites.frame["caution"].tolist() == ["crash_pile", None]
    lines = sites.lines()
    assert np.bincount(lines.owner, lines.lengths) == approx([3000, 2000], abs=0.1)


def test_where_nothing_is_confirmed_the_worst_make_sites_that_are_no_surer():
    sites = sites_of([0.9, 0.9, 0.9, 0.9], top="3")
    assert limits(sites) == [[0, 3]]
    assert sites.frame.loc[0, ["p_excess", "confirmed"]].tolist() == [0.9, 0]


def test_no_site_crosses_a_gap_or_a_route():
    start = np.array([0, 1, 2.5, 3.5])
    sites = sites_of([0.99] * 4, from_km=start, to_km=start + 1, route=["A", "A", "A", "B"])
    assert limits(sites) == [[0, 2], [2.5, 3.5], [3.5, 4.5]]


def test_the_interval_is_that_of_the_summed_gamma():
    # E = 20 with variance 0.8 × 20, so A = 25, and 1/A* = 0.04 + 0.03 × 1.04.
    (site,) = sites_of([0.99, 0.99]).frame.itertuples()
    shape = 1 / 0.0712
    low, high = stats.gamma(shape, scale=20 / shape).ppf([0.05, 0.95]) - 8
    assert (site.pfi, site.pfi_km_yr, site.pfi_lo, site.pfi_hi) == approx((12, 3, low, high))


def test_with_no_excess_there_is_no_site():
    assert len(sites_of([0.2, 0.3], pfi=-1.0)) == 0
