"""Reading a CSV file or a spreadsheet as a typed table, or as points."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm
from ..parameters.crashes import date_order_parameter

if TYPE_CHECKING:
    from ...core.layer import Layer
    from ..run import Run


class ImportTable(Algorithm):
    def displayName(self) -> str:
        return tr("Import table")

    def help_text(self) -> str:
        return tr(
            "Reads a CSV, TSV, XLSX or ODS file as it comes from an agency, and gives a table with "
            "typed fields, or points.\n\n"
            "The encoding, the separator, decimal commas and the order of dates are detected. "
            "Titles, blank rows and totals are skipped. The log says what was detected and lists "
            "the rows skipped. A field stays text wherever a number or date would lose something "
            "or need a guess, as with the id 007 or the date 01/02/2020.\n\n"
            "Every other tool reads such a file in the same way. Use this one to see the result, "
            "to choose a sheet or an encoding, or to make points."
        )

    def parameters(self) -> list[p.Parameter]:
        tables = tr("Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.ods);;All files (*.*)")
        return [
            p.file("INPUT", tr("File"), tr("A CSV, TSV, XLSX or ODS file."), tables),
            p.text(
                "SHEET",
                tr("Sheet"),
                tr("Its name, or its number from 1. If empty, the first that holds anything."),
            ),
            date_order_parameter(),
            p.text(
                "X_FIELD",
                tr("Longitude or easting column"),
                tr("The column's name, to make points. It may hold degrees and minutes."),
            ),
            p.text(
                "Y_FIELD",
                tr("Latitude or northing column"),
                tr("The column's name, to make points."),
            ),
            p.crs(
                "XY_CRS",
                tr("CRS of the coordinates"),
                tr("If empty, the coordinates must be longitude and latitude, taken as WGS 84."),
            ),
            *p.advanced(
                p.text(
                    "ENCODING",
                    tr("Encoding"),
                    tr("Such as utf-8, windows-1252 or windows-1250. If empty, it is detected."),
                ),
                p.flag(
                    "ETHIOPIAN",
                    tr("Dates are in the Ethiopian calendar"),
                    tr(
                        "Fields of full dates are converted to Gregorian, as the log says. Do not "
                        "convert those again in a later step."
                    ),
                ),
            ),
            p.sink(
                "OUTPUT",
                tr("Imported table"),
                tr("The table, as points if coordinates were chosen."),
            ),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {"N_ROWS": tr("Rows read")}

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.layer import Layer
        from ...core.tables.dates import DateOrder
        from ...core.tables.files import read_table

        table = read_table(
            run.file("INPUT"),
            run.monitor,
            sheet=run.text("SHEET"),
            encoding=run.text("ENCODING"),
            date_order=DateOrder(run.choice("DATE_ORDER")),
            ethiopian=run.flag("ETHIOPIAN"),
        )
        layer = replace(Layer.of_table(table, run.monitor), projection=run.projection)
        if run.has("X_FIELD") or run.has("Y_FIELD"):
            layer = as_points(run, layer, run.text("X_FIELD"), run.text("Y_FIELD"))
        run.write("OUTPUT", layer)
        return {"N_ROWS": len(layer)}


def as_points(run: Run, layer: Layer, x_field: str | None, y_field: str | None) -> Layer:
    """The rows as points in XY_CRS. Those left without a point are listed."""
    import numpy as np

    from ...core.tables.coordinates import parse_coordinates

    if not (x_field and y_field):
        raise BlackspotError(tr("To make points, give both X_FIELD and Y_FIELD."))
    names = [layer.require(x_field), layer.require(y_field)]
    x, y = (parse_coordinates(layer.frame[name]) for name in names)
    xy = np.column_stack([x.values, y.values])
    unreadable, zero = x.unreadable | y.unreadable, (xy == 0).all(axis=1)
    blank = np.isnan(xy).any(axis=1) & ~unreadable
    given = ~(unreadable | zero | blank)
    crs = run.crs("XY_CRS")
    if crs is None:
        crs = layer.projection.wgs84()
        run.monitor.info(tr("XY_CRS was not given, so the coordinates are taken as WGS 84."))
    outside = given & crs.isGeographic() & (np.abs(xy) > (360, 90)).any(axis=1)
    if outside.sum() > given.sum() / 2:
        swapped = (np.abs(xy[outside]) <= (90, 360)).all()
        layer.refuse(
            names[1] if abs(xy[outside][0, 1]) > 90 else names[0],
            outside,
            tr("is not in degrees"),
            tr("X_FIELD and Y_FIELD seem to be swapped.")
            if swapped
            else tr("Give the CRS of the coordinates (XY_CRS)."),
        )
    if not given.any():
        layer.refuse(
            names[0] if x.unreadable.any() else names[1],
            unreadable,
            tr("is not a coordinate"),
            tr("Check X_FIELD and Y_FIELD."),
        )
    for rows, why in (
        (blank, tr("are blank")),
        (zero, tr("are 0, 0")),
        (unreadable, tr("cannot be read")),
        (outside, tr("are not in degrees")),
    ):
        if rows.any():
            run.monitor.warn(
                tr("{count:,} rows have no point, because their coordinates {why}: {rows}.").format(
                    count=rows.sum(), why=why, rows=listing(layer.row_id(np.flatnonzero(rows)))
                )
            )
    return layer.with_points(np.where((given & ~outside)[:, None], xy, np.nan), crs)
