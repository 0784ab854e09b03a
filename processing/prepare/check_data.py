"""How the roads and crashes are read, and what is doubtful in them, before any ranking."""

from __future__ import annotations

from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.crashes import crash_outputs, join_numbers, write_crashes
from ..parameters.roads import cut_numbers, problems_parameter
from ..parameters.screening import (
    DATA_NUMBERS,
    read_inputs,
    screening_parameters,
    screening_settings,
)
from ..styles.points import style_problems


class CheckData(Algorithm):
    title = tr("Check data")
    help_text = tr(
        "Reads the roads and the crashes as a screening would, checks them against each other, "
        "and reports on one page. It ranks nothing.\n\n"
        "Give only the two files at first. The report says which column was taken for what and "
        "why, maps the matched and rejected crashes, charts them by month and along each route, "
        "and lists what is doubtful, with the remedies.\n\n"
        "The verdict is on the data alone. A screening also checks its model."
    )
    number_outputs = DATA_NUMBERS
    output_fields = {
        "input": tr("File or layer"),
        "role": tr("Role"),
        "field": tr("Field"),
        "examples": tr("Examples"),
        "evidence": tr("Evidence"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            *screening_parameters(),
            p.sink("OUTPUT", tr("Reading")).help("Which column plays each role, and the evidence."),
            p.report().help("One page: the reading, a map, two charts and the findings."),
            *crash_outputs(),
            problems_parameter(by_default=False),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.check_data import check_data

        settings = screening_settings(run)
        found = check_data(read_inputs(run), settings, run.monitor.stage(0.15, 0.9))
        run.write("OUTPUT", found.reading)
        run.write("PROBLEMS", found.cut.problems, style_problems)
        write_crashes(run, found.join)
        run.write_report(lambda: found.report(run.monitor))
        return {**cut_numbers(found.cut), **join_numbers(found.join)}
