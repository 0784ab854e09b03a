"""Tabulating crashes, and finding what stands out on the worst sections."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...core.i18n import tr
from ...core.reports.bands import DEFAULT_TOP
from .. import parameters as p
from ..algorithm import Algorithm
from ..parameters.crashes import link_parameters, record_parameters

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from ...core.crashes.casualties import Casualties
    from ...core.crashes.profile import Exposure
    from ...core.crashes.records import Crashes, CrashFields
    from ...core.crashes.traits import Trait
    from ...core.layer import Layer
    from ..run import Run


class CrashProfile(Algorithm):
    def displayName(self) -> str:
        return tr("Profile crashes and find patterns")

    def help_text(self) -> str:
        return tr(
            "Counts crashes and casualties by severity against year, month, weekday, hour and "
            "fields of your choice, and finds what kind of crash stands out on each of the worst "
            "sections.\n\n"
            "A crash table alone gives the profile. With the ranked sections and the located "
            "crashes of the join, it adds rates, and writes findings such as '14 of 20 at night, "
            "against 31% elsewhere' in the field 'pattern'. A finding is reported only if chance "
            "is an unlikely cause, allowing for the number of comparisons.\n\n"
            "To profile part of a road, select its sections and tick 'Selected features only'. "
            "They are still compared with all the other crashes."
        )

    def parameters(self) -> list[p.Parameter]:
        def hour(name: str, label: str, default: float) -> p.Parameter:
            return p.number(name, label, tr("In hours: 18.5 is 18:30."), default, 0, 24, 2)

        return [
            p.source("CRASHES", tr("Crashes"), tr("Any crash table, or the located crashes.")),
            p.source(
                "INPUT",
                tr("Sections"),
                tr("The sections to profile, ranked or not."),
                optional=True,
            ),
            p.field(
                "FIELDS",
                tr("Crashes: fields to tabulate"),
                tr("Collision type, vehicle, age and so on. If empty, up to eight are chosen."),
                "CRASHES",
                multiple=True,
            ),
            p.field(
                "TIME_FIELD",
                tr("Crashes: time of day"),
                tr("If empty, a field such as 'time', or the time in the date."),
                "CRASHES",
            ),
            *record_parameters(),
            *p.advanced(
                p.number(
                    "TOP",
                    tr("Sections to look for patterns on"),
                    tr(
                        "The worst by rank, or else by crashes. If empty, as in the ranking, or 10."
                    ),
                    minimum=1,
                    decimals=0,
                ),
                hour("NIGHT_FROM", tr("Night begins at"), 18),
                hour("NIGHT_TO", tr("Night ends at"), 6),
                p.number(
                    "YEARS",
                    tr("Years of crashes"),
                    tr("For the rates. If empty, the sections' period, or that of the dates."),
                    minimum=0.01,
                ),
                *link_parameters(),
            ),
            p.sink(
                "OUTPUT",
                tr("Sections with patterns"),
                tr("Made if sections are given."),
                optional=True,
            ),
            p.sink(
                "PROFILE",
                tr("Crash profile"),
                tr("A row for each class of each trait."),
                optional=True,
            ),
            p.sink(
                "PATTERNS",
                tr("Comparisons"),
                tr("Each tested section's classes against the rest of the road."),
                optional=True,
                by_default=False,
            ),
            p.report(tr("The patterns, and a chart and a table for each trait.")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "N_READ": tr("Crashes read"),
            "N_CRASHES": tr("Crashes in the profile"),
            "N_PATTERNS": tr("Sections with a pattern"),
        }

    def output_fields(self) -> dict[str, str]:
        return {
            "pattern": tr("What stands out"),
            "share_pct": tr("Share, %"),
            "ksi_pct": tr("Fatal or serious, %"),
            "inj_ser": tr("Seriously injured"),
            "inj_slight": tr("Slightly injured"),
            "per_year": tr("Crashes a year"),
            "per_km_yr": tr("Per km and year"),
            "rate_mvkm": tr("Per million vehicle-km"),
            "known": tr("Crashes with the trait known"),
            "others_pct": tr("Share elsewhere, %"),
            "p_adjusted": tr("p, allowing for all comparisons"),
            "stands_out": tr("Stands out (1 = yes)"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        import numpy as np
        import pandas as pd

        from ...core.crashes import patterns, traits
        from ...core.crashes.profile import profile
        from ...core.reports.profile_report import profile_report
        from ..crash_sections import section_of_rows

        table, layer, monitor = run.read("CRASHES"), run.read_optional("INPUT"), run.monitor
        crashes, fields, casualties = _read(run, table)
        section, chosen, subtitle = None, np.ones(len(crashes), dtype=bool), table.name
        if layer is not None:
            section = section_of_rows(run, layer, table, crashes.first_row)[crashes.first_row]
            chosen = (section >= 0) & (section < len(layer))
            subtitle = tr("{crashes}, on {count:,} sections of {sections}").format(
                crashes=table.name, count=len(layer), sections=layer.name
            )
            monitor.info(
                tr("Of {read:,} crashes, {count:,} are on these sections and are profiled.").format(
                    read=len(crashes), count=chosen.sum()
                )
            )
        monitor.progress(0.3)
        hours = patterns.crash_hours(crashes, fields, run.field("TIME_FIELD", table), monitor)
        others = [traits.field_trait(crashes, name) for name in run.fields("FIELDS", table)]
        others = others or patterns.telling_traits(crashes, fields, section, monitor)
        exposure = _exposure(run, crashes, layer, section)
        years = range(exposure.dates[0].year, exposure.dates[1].year + 1) if exposure.dates else ()
        calendar = traits.calendar_traits(crashes, hours, years)
        listed = [traits.severity_trait(crashes), *others]
        tables = profile(crashes, calendar, listed, casualties, chosen, exposure, monitor)
        run.write("PROFILE", pd.concat(tables, ignore_index=True))

        worst, found = None, None
        if layer is not None and section is not None:
            night = run.number("NIGHT_FROM"), run.number("NIGHT_TO")
            tested = [*patterns.standard_traits(crashes, hours, night), *others]
            worst, found = _write_patterns(run, layer, tested, section)
        if run.wants("REPORT"):
            run.write_report(lambda: profile_report(tables, worst, subtitle, monitor.stage(0.6, 1)))
        return {"N_READ": len(crashes), "N_CRASHES": chosen.sum(), "N_PATTERNS": found}


def _read(run: Run, table: Layer) -> tuple[Crashes, CrashFields, Casualties]:
    from ...core.crashes.casualties import read_casualties, with_usual_counts
    from ...core.crashes.records import read_crashes
    from ...core.settings import Records
    from ...core.steps.crash_fields import crash_fields

    fields = crash_fields(table, run.settings(Records))
    is_located = table.find("located_by") and table.find("crash_date") and table.find("crash_year")
    if is_located and run.text("DATE_FIELD") in ("", "crash_date", "crash_year"):
        # The join has already read these dates, and converted them if they were Ethiopian.
        has_days = table.frame[table.require("crash_date")].notna().any()
        fields = replace(fields, date="crash_date" if has_days else "crash_year", ethiopian=False)
    counted = with_usual_counts(fields, table, run.monitor)
    crashes = read_crashes(table, fields if fields.severity else counted, run.monitor)
    return crashes, counted, read_casualties(crashes, counted, run.monitor)


def _exposure(
    run: Run, crashes: Crashes, layer: Layer | None, section: np.ndarray | None
) -> Exposure:
    import numpy as np

    from ...core.crashes.period import study_period
    from ...core.crashes.profile import Exposure
    from ...core.steps.section_fields import period_dates, read_length, read_traffic, read_years

    years, dates = run.optional_number("YEARS"), None
    is_dated = not np.isnan(crashes.years).all()
    if layer is not None:
        own = read_years(layer, run.optional_number("YEARS"))
        years = float(np.nanmean(own)) if own is not None and (own > 0).any() else None
        dates = period_dates(layer) if is_dated else None
    if dates is None and is_dated:
        seen = study_period(crashes, None, None, years, run.monitor)
        years, dates = seen.years, (seen.first, seen.last) if seen.first and seen.last else None
    exposure = Exposure(years or np.nan, dates)
    length_km = None if layer is None else read_length(layer, run.text("LENGTH_FIELD"))
    if layer is None or section is None or length_km is None:
        return exposure
    traffic = read_traffic(layer, "", run.monitor)
    mvkm = length_km * (np.nan if traffic is None else traffic.mean) * 365 / 1e6
    if 0 < np.isnan(mvkm).sum() < len(mvkm):
        run.monitor.warn(
            tr("Sections left out of the rates, for want of traffic or length: {count:,}.").format(
                count=np.isnan(mvkm).sum()
            )
        )
    return replace(
        exposure,
        km=np.nansum(length_km),
        yearly_mvkm=np.nansum(mvkm),
        has_length=np.append(length_km > 0, False)[section],
        has_traffic=np.append(mvkm > 0, False)[section],
    )


def _write_patterns(
    run: Run, layer: Layer, traits: list[Trait], section: np.ndarray
) -> tuple[pd.DataFrame, int]:
    """Also gives the tested sections for the report, and how many have a pattern."""
    import numpy as np
    import pandas as pd

    from ...core.crashes import patterns
    from ..styles.ranking import style_ranking

    counts = np.bincount(section[section >= 0], minlength=len(layer))[: len(layer)]
    is_ranked = layer.find("rank") is not None
    stated = layer.properties.get("top", "")
    top = run.integer("TOP") if run.has("TOP") else int(stated) if stated.isdigit() else DEFAULT_TOP
    tested = patterns.worst_sections(layer.numbers("rank") if is_ranked else -1.0 * counts, top)
    found = patterns.find_patterns(traits, section, tested, run.monitor)
    texts, labels = patterns.pattern_texts(found, tested, len(layer)), layer.sections().labels
    run.write(
        "OUTPUT", layer.with_fields(texts.to_frame("pattern")), style_ranking if is_ranked else None
    )

    columns = [
        "trait",
        "value",
        "crashes",
        "known",
        "share_pct",
        "others_pct",
        "p_value",
        "p_adjusted",
    ]
    table, at = found[columns].assign(stands_out=found["stands_out"].astype(int)), found["section"]
    table.insert(0, "label", labels[at])
    if name := layer.find("seg_id"):
        table.insert(0, "seg_id", layer.frame[name].iloc[at].reset_index(drop=True))
    run.write("PATTERNS", table)
    worst = pd.DataFrame({"label": labels, "crashes": counts, "pattern": texts}).iloc[tested]
    return worst, at[found["stands_out"]].nunique()
