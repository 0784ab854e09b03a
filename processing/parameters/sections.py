"""Where the sections' crashes, traffic, length, years and predictions are."""

from __future__ import annotations

from ...core.i18n import tr
from ...core.settings import Ranking
from .. import parameters as p


def section_fields(*names: str) -> list[p.Parameter]:
    fields = [
        p.field("CRASH_FIELD", tr("Observed crashes")).help(
            "The count in the whole study period. If empty, any model's own field, or "
            "'crashes'. For one severity, choose its field, such as 'n_fatal'."
        ),
        p.field("AADT_FIELD", tr("Traffic (AADT)")).help(
            "Vehicles a day. If empty, 'aadt' or a field like it."
        ),
        p.field("LENGTH_FIELD", tr("Length in km")).help(
            "If empty, 'length_km', that of the lines, or a field like it."
        ),
        p.field("PREDICTED_FIELD", tr("Predicted crashes")).help(
            "The prediction for the whole period, not a year. If empty, 'predicted'."
        ),
        p.field("K_FIELD", tr("Overdispersion field")).help(
            "Each section's k, where variance = mean + k × mean². If empty, 'k'."
        ),
    ]
    return [field for name in names for field in fields if field.name() == name]


def years() -> p.Draft:
    return p.setting(Ranking, "YEARS", tr("Years of crashes"))


def years_parameter() -> p.Parameter:
    return years().help("The length of the study period. If empty, the earlier steps' period.")


def k_parameter() -> p.Parameter:
    return p.setting(Ranking, "K", tr("Overdispersion k"), decimals=6).help(
        "One k for all sections, in place of the field 'k'."
    )


def exposure_parameters() -> list[p.Parameter]:
    return [*section_fields("CRASH_FIELD", "AADT_FIELD", "LENGTH_FIELD"), years_parameter()]
