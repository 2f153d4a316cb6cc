"""The failure modes of a mortar brace."""

from rules import fatigue
from rules.engine import Demand, Rule
from rules.mortar_brb import inputs as i
from rules.mortar_brb import quantities as q


class RestrainerBuckling(Rule):
    id = "mortar_brb.restrainer_buckling"
    version = 1
    title = "Euler buckling of the restrainer"
    source = "Nakamura et al. (2008), Tables 7, 12"
    demand = i.r * q.Py
    capacity = q.PE
    unit = "kN"
    tested = "None of the three specimens buckled, and the paper sets no limit."


class YieldDrift(Rule):
    id = "mortar_brb.yield_drift"
    version = 1
    title = "Yielding before the target drift"
    source = "Nakamura et al. (2008), eq. 7, section 4.2"
    applies = i.drift_limit.given
    demand = q.drift_y
    capacity = i.drift_limit
    unit = "rad"
    tested = "Three specimens were tested. One yielded before a drift of 1/1000."


class CoreStrain(Rule):
    id = "mortar_brb.core_strain"
    version = 1
    title = "Strain in the plastic zone"
    source = "Nakamura et al. (2008), eqs. 8, 9"
    demand = q.strain
    capacity = i.strain_limit
    unit = ""
    tested = "Three specimens were tested at strains of up to 3 %."


class Fatigue(Rule):
    id = "mortar_brb.fatigue"
    version = 1
    title = "Low-cycle fatigue of the core"
    source = fatigue.SOURCE
    demand = q.damage
    capacity = i.damage_limit
    unit = ""
    tested = "Three specimens fractured at Miner sums of 0.81 to 0.98, all during cycles at 3 % strain."


class CumulativeEnergy(Rule):
    id = "mortar_brb.cumulative_energy"
    version = 1
    title = "Cumulative plastic energy"
    source = "Nakamura et al. (2008), Table 12"
    demand = Demand(i.omega_d, q.omega, q.seen_energy.given)
    capacity = i.omega_u
    unit = ""
    tested = "Three specimens reached 1760 to 2541. No equation predicts this value, so each design needs its own test."
