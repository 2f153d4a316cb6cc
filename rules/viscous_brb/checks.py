"""The checks of a viscous brace."""

from rules import fatigue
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


class Fatigue(Rule):
    id = "viscous_brb.fatigue"
    version = 1
    title = "Low-cycle fatigue of the core"
    source = fatigue.BORROWED_SOURCE
    applies = i.seen_damage.given  # the steady sine of `loading` has no count of cycles
    demand = i.seen_damage
    capacity = i.damage_limit
    unit = ""
    tested = "This rule has not been tested on a rate-dependent brace."
