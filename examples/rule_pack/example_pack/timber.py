"""An office's detailing rule for timber braces."""

from rules.engine import Rule
from rules.timber_brb import inputs as i


class BoltEdgeDistance(Rule):
    id = "timber_brb.bolt_edge_distance"
    version = 1
    title = "Distance from the bolts to the edge of the glulam"
    source = "Example office standard: four diameters (assumed)"
    demand = 4 * i.d
    capacity = (i.Br - i.Bb) / 2
    unit = "mm"
