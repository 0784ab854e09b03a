"""Findings on how files and their cells were read and written."""

from ...i18n import tr

ANY_STEP = {
    "outside_crs": (1, tr("Coordinates as written lie outside the area of their CRS")),
    "cells_lost": (1, tr("Some cells could not be read")),
    "read_as_shown": (1, tr("A table was read as QGIS shows it")),
    "table_unused": (1, tr("A table of crashes could not be used")),
    "tables_differ": (1, tr("The crash tables do not have the same columns")),
    "tables_overlap": (1, tr("Some crashes may be in two of the tables")),
    "links_broken": (1, tr("Many rows of a linked table have no partner")),
    "overlap_removed": (0, tr("Rows that are in two of the tables were counted once")),
    "tables_combined": (0, tr("Several tables were made into one")),
    "calendar_doubt": (1, tr("The dates may be in another calendar")),
    "date_doubt": (1, tr("The crashes' dates are a guess")),
    "no_date": (0, tr("The crashes have no dates")),
    "time_converted": (0, tr("Another calendar or clock was converted")),
    "sheets_unread": (0, tr("Some sheets of a workbook were not read")),
    "hidden_rows": (0, tr("Hidden rows were read")),
    "rows_skipped": (0, tr("Totals or notes were skipped")),
    "table_mended": (0, tr("An untidy table was read all the same")),
    "encoding_guessed": (0, tr("A file's encoding was guessed")),
    "times_unknown": (0, tr("Some dates or times are not known")),
    "utc_times": (0, tr("Times are in UTC")),
    "rows_unused": (0, tr("Some rows were not used")),
    "values_missing": (0, tr("Some results are empty for want of a value")),
    "setting_unused": (0, tr("A setting or a field was not used")),
    "format_limit": (0, tr("An output's format cannot hold everything")),
}
