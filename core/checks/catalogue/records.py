"""Findings on which rows are one crash, and how severe it was."""

from ...i18n import tr

CRASHES = {
    "count_is_serial": (2, tr("The count of crashes looks like a serial number")),
    "count_doubtful": (1, tr("It is not sure how many crashes some rows stand for")),
    "rows_repeat": (1, tr("More crashes share a date and a place than chance gives")),
    "id_doubtful": (1, tr("Rows with one number may be one crash")),
    "id_reused": (1, tr("Crash ids come back on other dates or in other places")),
    "rows_merged": (0, tr("Several rows were one crash")),
    "id_shared": (0, tr("Crashes that share an id were told apart by date and place")),
    "id_rounded": (0, tr("A spreadsheet has rounded the crash ids")),
    "id_blank": (0, tr("Rows with no id each count as a crash")),
}

ANY_STEP = {
    "severity_unlikely": (1, tr("Too many crashes are read as fatal")),
    "severity_unsure": (0, tr("Some crashes' severity is not known")),
}
