"""Findings on the time and the road that the crash records cover."""

from ...i18n import tr

CRASHES = {
    "thin_years": (1, tr("Some years' records seem to be missing")),
    "years_differ": (1, tr("The years given are not those of the data")),
    "years_assumed": (1, tr("The years of crashes are not known")),
    "undated": (0, tr("Some crashes are counted in no year")),
}
