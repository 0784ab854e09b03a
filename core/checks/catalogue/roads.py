"""Findings on the roads, their chainage and their shape."""

from ...i18n import tr

ROADS = {
    "chainage_scale": (1, tr("The chainage does not fit the roads' length")),
    "chainage_invented": (1, tr("Some road has a chainage that may not be the police's")),
    "chainage_misfit": (1, tr("Some links' chainage does not fit their length")),
    "carriageways": (1, tr("Two lines share a chainage")),
    "chainage_restarts": (1, tr("A route's numbering restarts, so a chainage means two places")),
    "doubtful_vertex": (1, tr("A line may end at a stray vertex")),
    "road_twice": (1, tr("Some road is counted twice")),
    "traffic_conflict": (1, tr("Links on one line leave the road's traffic in doubt")),
    "stub": (1, tr("Some sections are very short")),
    "stray_vertex": (0, tr("A vertex far off its line was left out")),
    "road_shared": (0, tr("Road that several routes share was counted once")),
    "directions_added": (0, tr("The traffic of the two directions was added")),
    "road_mended": (0, tr("Faults in the roads were mended")),
    "route_broken": (0, tr("A route has a gap, or a jump in its chainage")),
    "post_unused": (0, tr("Some posts are missing or were not used")),
}

GEOMETRY = {
    "junctions_missed": (1, tr("No junction lies on any section")),
    "steep_grades": (1, tr("Some grades are too steep to be true")),
    "unmeasured": (0, tr("Some sections lack a line or heights")),
}
