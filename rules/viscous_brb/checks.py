"""The check of a viscous brace."""

from rules.engine import Rule
from rules.viscous_brb import inputs as i
from rules.viscous_brb import quantities as q


class CoreStrain(Rule):
    id = "viscous_brb.core_strain"
    version = 1
    title = "Strain of the core"
    source = "The maker's allowable strain"
    demand = q.a
    capacity = i.strain_limit
    unit = ""
    tested = "The source states no strain limit."
