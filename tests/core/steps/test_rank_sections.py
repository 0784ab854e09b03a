import numpy as np
import pytest
from pytest import approx

from blackspot.core.models.file import dump_model, load_model
from blackspot.core.models.model import Family
from blackspot.core.monitor import Monitor
from blackspot.core.settings import Applying, Fitting, Manual, Ranking, SectionFields
from blackspot.core.steps.apply_model import apply_to_sections
from blackspot.core.steps.fit_model import fit_sections
from blackspot.core.steps.predict_by_manual import Alignment, predict_by_manual
from blackspot.core.steps.rank_sections import rank_sections
from blackspot.tests.core.steps.corridors import layer

FATAL = Fitting(SectionFields(crash_field="n_fatal"))


@pytest.fixture(scope="module")
def counted():
    generator = np.random.default_rng(2)
    crashes = generator.negative_binomial(2, 0.1, 50)
    return layer(crashes=crashes, n_fatal=generator.binomial(crashes, 0.3), length_km=1.0, years=5)


def test_the_blend_is_weighted_by_k():
    # w = 1 / (1 + 0.5 × 4) = 1/3.
    sections = layer(crashes=[1, 10], predicted=4.0, k=0.5, length_km=[1, 2], years=4)
    ranked = rank_sections(sections, Ranking(), Monitor())
    assert ranked.frame["pfi_km_yr"].tolist() == approx([-0.5, 0.5])
    assert ranked.frame["hazardous"].tolist() == [0, 1]
    assert ranked.frame["rank"].tolist() == [2, 1]


def test_equal_sections_are_fitted_their_mean_and_calibration_scales_it(counted):
    fitted, fit = fit_sections(counted, Fitting(), Monitor())
    assert fitted.frame["predicted"].tolist() == approx([counted.frame["crashes"].mean()] * 50)
    other = layer(crashes=[30, 90], length_km=[1, 2], years=5)
    model = load_model(dump_model(fit.model))
    applied, _ = apply_to_sections(other, model, Applying(calibrate=True), Monitor())
    assert applied.frame["predicted"].tolist() == approx([40, 80])


def test_the_manual_predicts_its_base_function():
    # Equation 10-6: AADT × miles × 365 × 10⁻⁶ × e^−0.312.
    sections = layer(aadt=[10_000], length_km=1.609344, years=2)
    found = predict_by_manual(sections, Alignment(), Manual(calibration=1), Monitor())
    assert found.sections.frame["predicted"][0] == approx(2 * 3.65 * np.exp(-0.312))


def test_the_modelled_crashes_are_found_when_the_model_was_not_kept(counted):
    fitted = fit_sections(counted, FATAL, Monitor())[0]
    ranked = rank_sections(layer(**fitted.frame), Ranking(), Monitor())
    assert ranked.frame["expected"].sum() == approx(counted.frame["n_fatal"].sum())


def test_a_new_model_renews_the_ranking_or_removes_it(counted):
    fitted = fit_sections(counted, Fitting(), Monitor())[0]
    ranked = rank_sections(fitted, Ranking(top=3), Monitor())
    again = fit_sections(ranked, FATAL, Monitor())[0]
    assert again.frame["expected"].sum() == approx(counted.frame["n_fatal"].sum())
    assert again.frame["p_top"].sum() == approx(3)
    linear = fit_sections(ranked, Fitting(family=Family.LINEAR), Monitor())[0]
    assert not {"rank", "expected", "pfi"} & set(linear.frame)
