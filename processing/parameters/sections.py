"""Where the sections' crashes, traffic, length, years and predictions are."""

from __future__ import annotations

from ...core.i18n import tr
from ...core.settings import Ranking
from .. import parameters as p


def section_fields(*names: str) -> list[p.Parameter]:
    texts = {
        "CRASH_FIELD": (
            tr("Observed crashes"),
            tr(
                "The count in the whole study period. If empty, any model's own field, or "
                "'crashes'. For one severity, choose its field, such as 'n_fatal'."
            ),
        ),
        "AADT_FIELD": (tr("Traffic (AADT)"), tr("Vehicles a day. If empty, the sections' 'aadt'.")),
        "LENGTH_FIELD": (tr("Length in km"), tr("If empty, 'length_km', or that of the lines.")),
        "PREDICTED_FIELD": (
            tr("Predicted crashes"),
            tr("The prediction for the whole period, not a year. If empty, 'predicted'."),
        ),
        "K_FIELD": (
            tr("Overdispersion field"),
            tr("Each section's k, where variance = mean + k × mean². If empty, 'k'."),
        ),
    }
    return [p.field(name, *texts[name]) for name in names]


def years_parameter(help: str = "") -> p.Parameter:
    help = help or tr("The length of the study period. If empty, the earlier steps' period.")
    return p.setting(Ranking, "YEARS", tr("Years of crashes"), help)


def k_parameter() -> p.Parameter:
    help = tr("One k for all sections, in place of the field 'k'.")
    return p.setting(Ranking, "K", tr("Overdispersion k"), help, decimals=6)


def exposure_parameters() -> list[p.Parameter]:
    return [*section_fields("CRASH_FIELD", "AADT_FIELD", "LENGTH_FIELD"), years_parameter()]
