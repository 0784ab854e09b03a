"""Findings on which rows are one crash, and how severe it was."""

from ...i18n import tr

CRASHES = {
    "id_reused": (1, tr("Crash ids come back on other dates")),
    "id_blank": (0, tr("Rows with no id each count as a crash")),
}

ANY_STEP = {
    "severity_unsure": (0, tr("Some crashes' severity is not known")),
}
