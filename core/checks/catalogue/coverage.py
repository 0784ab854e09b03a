"""Findings on the time and the road that the crash records cover."""

from ...i18n import tr

CRASHES = {
    "records_stop_short": (1, tr("The crashes' chainage may be in miles")),
    "road_empty": (1, tr("Some road with no crashes may have no records")),
    "route_thin": (1, tr("Some routes' records seem to be missing for a time")),
    "only_fatal": (1, tr("Some routes may have records of fatal crashes only")),
    "thin_years": (1, tr("Some years' records seem to be missing")),
    "years_differ": (1, tr("The years given are not those of the data")),
    "years_assumed": (1, tr("The years of crashes are not known")),
    "many_undated": (1, tr("Many crashes have no date")),
    "road_unrecorded": (0, tr("Road with no records was left out")),
    "route_years": (0, tr("Some routes have fewer years of records")),
    "time_unrecorded": (0, tr("Time with no records was left out")),
    "undated": (0, tr("Some crashes are counted in no year")),
}

RANKING = {
    "short_at_top": (1, tr("A very short section ranks high on little evidence")),
    "doubts_at_top": (1, tr("Some of the worst sections are in doubt")),
}
