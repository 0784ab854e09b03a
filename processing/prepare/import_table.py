"""Reading a CSV file or a spreadsheet as a typed table, or as points."""

from __future__ import annotations

from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.crashes import date_order_parameter


class ImportTable(Algorithm):
    title = tr("Import table")
    help_text = tr(
        "Reads a CSV, TSV, XLSX or ODS file as it comes from an agency, and gives a table with "
        "typed fields, or points.\n\n"
        "The encoding, the separator, decimal commas and the order of dates are detected. "
        "Titles, blank rows and totals are skipped. The log says what was detected and lists "
        "the rows skipped. A field stays text wherever a number or date would lose something "
        "or need a guess, as with the id 007 or the date 01/02/2020.\n\n"
        "Every other tool reads such a file in the same way. Use this one to see the result, "
        "to choose a sheet or an encoding, or to make points."
    )
    number_outputs = {"N_ROWS": tr("Rows read")}

    def parameters(self) -> list[p.Parameter]:
        tables = tr("Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.ods *.zip);;All files (*.*)")
        return [
            p.file("INPUT", tr("File"), tables).help("CSV, TSV, XLSX, ODS, or a ZIP of them."),
            p.text("SHEET", tr("Sheet")).help(
                "Its name, or its number from 1; in a ZIP, a file. If empty, the first that holds "
                "anything, with those that have the same columns stacked under it."
            ),
            date_order_parameter(),
            p.text("X_FIELD", tr("Longitude or easting column")).help(
                "The column's name, to make points. It may hold degrees and minutes."
            ),
            p.text("Y_FIELD", tr("Latitude or northing column")).help(
                "The column's name, to make points."
            ),
            p.crs("XY_CRS", tr("CRS of the coordinates")).help(
                "If empty, the coordinates must be longitude and latitude, taken as WGS 84."
            ),
            *p.advanced(
                p.text("ENCODING", tr("Encoding")).help(
                    "Such as utf-8, windows-1252 or windows-1250. If empty, it is detected."
                ),
                p.flag("ETHIOPIAN", tr("Dates are in the Ethiopian calendar")).help(
                    "Fields of full dates are converted to Gregorian, as the log says. Do not "
                    "convert those again in a later step."
                ),
            ),
            p.sink("OUTPUT", tr("Imported table")).help(
                "The table, as points if coordinates were chosen."
            ),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.import_table import Importing, import_table

        layer = import_table(
            run.file("INPUT"), run.projection, run.settings(Importing), run.monitor
        )
        run.write("OUTPUT", layer)
        return {"N_ROWS": len(layer)}
