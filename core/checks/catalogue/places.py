"""Findings on where the crashes are."""

from ...i18n import tr

CRASHES = {
    "places_conflict": (2, tr("Chainage and coordinates disagree for most crashes")),
    "most_unplaced": (2, tr("Most crashes could not be placed")),
    "many_rejected": (1, tr("Many crashes are on no section")),
    "crash_pile": (1, tr("Many crashes lie on one point")),
    "places_differ": (1, tr("Some crashes' chainage and coordinates disagree")),
    "shared_chainage": (1, tr("Crashes all went to one of two carriageways")),
    "other_route": (1, tr("Some crashes are counted on another route than they name")),
    "rejected": (0, tr("Crashes were rejected, each with its reason")),
    "by_coordinates": (0, tr("Coordinates stood in for a chainage")),
    "stray_places": (0, tr("A few crashes' coordinates are far from their chainage")),
}
