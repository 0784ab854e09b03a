"""Findings on how files and their cells were read and written."""

from ...i18n import tr

ANY_STEP = {
    "cells_lost": (1, tr("Some cells could not be read")),
    "read_as_shown": (1, tr("A table was read as QGIS shows it")),
    "sheets_unread": (0, tr("Only one sheet of a workbook was read")),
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
