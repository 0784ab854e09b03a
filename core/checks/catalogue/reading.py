"""Findings on which column plays which role."""

from ...i18n import tr

CRASHES = {
    "crs_assumed": (0, tr("The coordinates were taken to be in the roads' CRS")),
}
