"""Findings on which column plays which role."""

from ...i18n import tr

CRASHES = {
    "police_km_misfit": (2, tr("The crashes' chainage is not the roads' own numbering")),
    "district_unknown": (2, tr("Numbering restarts, and the crashes do not say where they are")),
    "police_km_unsure": (1, tr("The crashes' chainage may not be the roads' numbering")),
    "chainage_unused": (1, tr("The crashes' chainage disagrees with their coordinates")),
    "chainage_guessed": (1, tr("A distance from some place was taken as the chainage")),
    "coordinates_unused": (1, tr("Coordinates in an unknown CRS could not check the chainage")),
    "police_km_laid": (0, tr("The crashes' chainage was laid on distance along the road")),
    "coordinates_mended": (0, tr("Coordinates were swapped, or given their sign")),
    "crs_assumed": (0, tr("The coordinates' CRS was found by trial")),
}

ANY_STEP = {
    "numbering_guessed": (1, tr("Nothing shows which of two numberings the crashes are in")),
    "routes_respelt": (0, tr("Route ids that are spelt differently were matched")),
    "routes_unmatched": (0, tr("Some route ids are not among the roads'")),
}
