"""Findings on where the crashes are."""

from ...i18n import tr

CRASHES = {
    "places_conflict": (2, tr("Chainage and coordinates disagree for most crashes")),
    "most_unplaced": (2, tr("Most crashes could not be placed")),
    "chainage_unit": (2, tr("The crashes' chainage covers a tiny share of the routes")),
    "too_coarse": (2, tr("Crash locations are rounded more coarsely than the sections")),
    "many_rejected": (1, tr("Many crashes are on no section")),
    "crash_pile": (1, tr("Many crashes lie on one point")),
    "rounded_places": (1, tr("Rounded locations heap crashes on some sections")),
    "chainage_short": (1, tr("The crashes' chainage covers only the start of the route")),
    "places_differ": (1, tr("Some crashes' chainage and coordinates disagree")),
    "shared_chainage": (1, tr("Crashes all went to one of two carriageways")),
    "other_route": (1, tr("Some crashes are counted on another route than they name")),
    "rejected": (0, tr("Crashes were rejected, each with its reason")),
    "other_roads": (0, tr("The crash table covers more roads than the layer")),
    "side_roads": (0, tr("A few crashes name another route than they are on")),
    "short_offsets": (0, tr("Offsets were read as tenths or hundredths")),
    "by_coordinates": (0, tr("Coordinates stood in for a chainage")),
    "stray_places": (0, tr("A few crashes' coordinates are far from their chainage")),
}
