"""The failure modes of a timber brace."""

from calc import restrained_brace as brace
from calc import timber_brb as eq
from rules import fatigue
from rules.engine import DoubtRule, Formula, Role, Rule
from rules.engine.at_default import FailsAtDefault
from rules.engine.messages import Message
from rules.materials import Es
from rules.timber_brb import inputs as i
from rules.timber_brb import quantities as q


class CoreStrain(Rule):
    id = "timber_brb.core_strain"
    version = 1
    title = "Core strain within the tested range"
    source = "Komuro et al. (2022), loading protocol"
    role = Role.SCOPE
    demand = q.strain
    capacity = i.strain_limit
    unit = ""
    tested = "No specimen was strained by more than 3 %."


class BoltSplitting(Rule):
    id = "timber_brb.bolt_splitting"
    version = 1
    title = "Splitting of the glulam at the bolts"
    source = "Komuro et al. (2022), eqs. 7, 8"
    applies = ~i.plates.given
    demand = q.Ps
    capacity = q.Psplit
    unit = "kN"
    tested = "The specimens had ratios of 0.81 to 2.12."


class BoltShear(Rule):
    id = "timber_brb.bolt_shear"
    version = 1
    title = "Shear of the bolts"
    source = "Komuro et al. (2022), eqs. 9, 14"
    demand = q.Ps
    capacity = Formula(eq.bolt_shear_capacity, q.Ab, i.sigma_bu, i.Bc, i.lb)
    unit = "kN"
    tested = "The specimens had ratios of 0.76 to 1.98."


class PlateBoltBearing(Rule):
    id = "timber_brb.plate_bolt_bearing"
    version = 1
    title = "Bearing of the bolts on the plates"
    source = "Komuro et al. (2022), eq. 15"
    applies = i.plates.given
    demand = q.Ps
    capacity = 2 * i.tp * i.d * i.sigma_pu * (i.Bc / i.lb)
    unit = "kN"
    tested = "The specimens had ratios of 0.73 to 0.74."


class TimberBearing(Rule):
    id = "timber_brb.timber_bearing"
    version = 1
    title = "Bearing of the core on the glulam"
    source = "Komuro et al. (2022), eqs. 10, 16"
    demand = q.Pw
    capacity = q.c * q.with_plates(i.Bc) * i.Fw
    unit = "kN"
    tested = "The specimens had ratios of 0.39 to 1.69."


class WasherBearing(Rule):
    id = "timber_brb.washer_bearing"
    version = 1
    title = "Bearing of the washers on the glulam"
    source = "Komuro et al. (2022), eqs. 11, 17"
    demand = q.Pw
    capacity = Formula(eq.washer_bearing_capacity, q.Aw, i.Fw, i.Dh, q.c, i.lb)
    unit = "kN"
    tested = "The specimens had ratios of 0.15 to 1.67."


class CrossGrainBending(Rule):
    id = "timber_brb.cross_grain_bending"
    version = 1
    title = "Bending of the glulam across the grain"
    source = "Komuro et al. (2022), eqs. 13, 18"
    demand = q.Pw
    capacity = Formula(eq.cross_grain_capacity, i.Dh, q.c, i.Fb, i.Bc, (i.Bb - i.Bc) / 2)
    unit = "kN"
    tested = "The specimens had ratios of 0.27 to 1.42."


class PlateBulging(Rule):
    id = "timber_brb.plate_bulging"
    version = 1
    title = "Bulging of the plates"
    source = "Komuro et al. (2022), eq. 19"
    applies = i.plates.given
    demand = q.Pw
    capacity = Formula(brace.plate_bulging_capacity, i.tp, i.sigma_py, i.Bc, i.Bb)
    unit = "kN"
    tested = "The specimens had ratios of 0.97 to 0.99."


class RestrainerBuckling(Rule):
    id = "timber_brb.restrainer_buckling"
    version = 1
    title = "Euler buckling of the restrainer"
    source = "Komuro et al. (2022), eq. 26"
    demand = i.alpha_e * q.Ncu
    capacity = q.NE
    unit = "kN"
    tested = "No specimen failed in this way. The safety factor is the one used for steel restrainers."


class GlobalStability(Rule):
    id = "timber_brb.global_stability"
    version = 1
    title = "Stability with hinges at the restrainer ends"
    source = "Komuro et al. (2022), eq. 20"
    demand = q.Ncu
    capacity = Formula(brace.stability_limit, q.M, q.Nr, q.ar, q.NB)
    unit = "kN"
    tested = "Three pinned specimens were tested. One of them failed at a ratio of 0.996."


class GussetHinging(Rule):
    id = "timber_brb.gusset_hinging"
    version = 1
    title = "Stability with additional hinges in the gussets"
    source = "Sitler (2017), with eq. 20 of Komuro et al. (2022)"
    applies = i.gusset
    demand = q.Ncu
    capacity = Formula(brace.stability_limit, q.Mmech, 0, q.ar, q.NB)
    unit = "kN"
    tested = "This rule has not been tested on a timber brace."


class ConnectionBuckling(Rule):
    id = "timber_brb.connection_buckling"
    version = 1
    title = "Buckling of the connection out of plane"
    source = "Sitler (2017), with an assumed parabolic column curve"
    demand = q.Ncu
    capacity = Formula(brace.column_curve, q.Ne_out, q.Nn)
    unit = "kN"
    tested = "This rule has not been tested on a timber brace."


class Fatigue(Rule):
    id = "timber_brb.fatigue"
    version = 1
    title = "Low-cycle fatigue of the core"
    source = fatigue.BORROWED_SOURCE
    applies = q.seen_damage.given
    demand = q.seen_damage
    capacity = i.damage_limit
    unit = ""
    tested = "The core did not fracture in any of the ten specimens."


class StatedForce(DoubtRule):
    id = "timber_brb.stated_force"
    version = 1
    title = "The given force allows for overstrength"
    source = "Assumed, from the peak forces of Komuro et al. (2022)"
    doubts = (
        FailsAtDefault(
            ((q.stated_overstrength < 1.7) & (q.strain > 0.01))
            | ((q.stated_overstrength < 1.25) & (q.strain > i.sigma_y / Es)),
            [i.Ncu, i.alpha],
            Message(
                "timber_brb.force_understated",
                "The given peak force is only {value} times the yield force, and {rules} would fail at the "
                "default overstrength. A bilinear analysis underestimates the force.",
            ),
            q.stated_overstrength,
        ),
    )
    tested = "The specimens carried at least 1.26 times their yield force, and at least 1.73 times beyond 1 % strain."
