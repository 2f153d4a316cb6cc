"""The failure modes of a steel-tube brace."""

from calc import restrained_brace as brace
from calc.arithmetic import smaller
from rules.engine import ALWAYS, Choose, Demand, Finding, Formula, Role, Rule
from rules.engine.messages import Message
from rules.steel_brb import inputs as i
from rules.steel_brb import quantities as q
from rules.steel_brb import stability as s

STRICT = Finding(
    ALWAYS,
    Message(
        "steel_brb.bulging_is_strict",
        "This rule is conservative, and no test of a steel tube supports it. If a maker's test shows that this "
        "wall does not bulge, waive the rule and cite the test.",
    ),
)
NO_BULGING_TEST = "No test of a steel tube was found. The rule does not cover a round tube or a cruciform core."


class RestrainerBuckling(Rule):
    id = "steel_brb.restrainer_buckling"
    version = 1
    title = "Euler buckling of the restrainer"
    source = "Komuro et al. (2022), eq. 26; the limit by the continuous column is assumed"
    demand = i.alpha_e * q.Ncu
    capacity = Formula(smaller, s.NE, s.NC)
    unit = "kN"
    tested = "There is no published value to compare with."


class GlobalStability(Rule):
    id = "steel_brb.global_stability"
    version = 1
    title = "Stability with hinges at the restrainer ends"
    source = "Komuro et al. (2022), eq. 20, with terms from Sitler (2017)"
    demand = q.Ncu
    capacity = Formula(brace.stability_limit, s.M, s.Nr, s.ar, s.NB)
    unit = "kN"
    advice = (
        Finding(
            (s.Mneck <= 0) & (s.NB > 0),
            Message(
                "steel_brb.neck_has_no_moment",
                "The neck yields under the axial force alone, so it cannot transfer any moment.",
            ),
        ),
        Finding(
            (s.Mneck > 0) & (s.M0 > 0) & (s.M <= 0),
            Message(
                "steel_brb.drift_takes_the_moment",
                "Out-of-plane drift causes a moment of {moment} kNm, which uses up the moment capacity of the "
                "neck or of the end of the tube.",
            ),
            moment=s.M0,
        ),
    )
    tested = "All 13 specimens that buckled fail this rule. So does one of the five that did not buckle."


class GussetHinging(Rule):
    id = "steel_brb.gusset_hinging"
    version = 1
    title = "Stability with additional hinges in the gussets"
    source = "Sitler (2017), with eq. 20 of Komuro et al. (2022)"
    applies = i.Kg > 0
    demand = q.Ncu
    capacity = Formula(brace.stability_limit, s.Mmech, 0, s.ar, s.NB)
    unit = "kN"
    tested = "There is no published value to compare with."


class NeckYield(Rule):
    id = "steel_brb.neck_yield"
    version = 1
    title = "Yielding of the neck"
    source = "Derived. The peak compression is at least the peak tension, so this rule covers both"
    demand = q.Ncu
    capacity = s.Nn
    unit = "kN"
    tested = "There is no published value to compare with."


class ConnectionStrength(Rule):
    id = "steel_brb.connection_strength"
    version = 1
    title = "Strength of the connections"
    source = "SAEngine, a secondary source on AISC 341"
    demand = q.Nc
    capacity = i.Rc
    unit = "kN"
    tested = "There is no published value to compare with."


class BulgingWeakAxis(Rule):
    id = "steel_brb.bulging_weak_axis"
    version = 1
    title = "Bulging of the wall under the core's wide face"
    source = "Komuro et al. (2022), eqs. 1, 19; assumed to hold for a tube's wall"
    demand = q.Pw
    capacity = q.bulging(Formula(brace.plate_bulging_capacity, i.tr, i.sigma_r, i.Bc, i.Br))
    unit = "kN"
    advice = (STRICT,)
    tested = NO_BULGING_TEST


class BulgingStrongAxis(Rule):
    id = "steel_brb.bulging_strong_axis"
    version = 1
    title = "Bulging of the wall under the core's edge"
    source = "Komuro et al. (2022), eqs. 2, 19; assumed to hold for a tube's wall"
    demand = q.Ps
    capacity = q.bulging(Formula(brace.plate_bulging_capacity, i.tr, i.sigma_r, i.tc, i.Br))
    unit = "kN"
    advice = (STRICT,)
    tested = NO_BULGING_TEST


class CoreStrain(Rule):
    id = "steel_brb.core_strain"
    version = 1
    title = "Core strain within the tested range"
    source = "Terazawa (2020), eqs. 14, 15; with aisc, the drift is from the RAM manual"
    role = Role.SCOPE
    demand = q.strain
    capacity = i.tested_strain
    unit = ""
    tested = "The limit comes from the maker's tests."


class Fatigue(Rule):
    id = "steel_brb.fatigue"
    version = 1
    title = "Low-cycle fatigue of the core"
    source = "Terazawa (2020), eq. 1, with Miner's rule"
    demand = q.damage
    capacity = i.damage_limit
    unit = ""
    tested = "The curve comes from the maker's tests. The curve of one product is not valid for another."


class CoreStrength(Rule):
    id = "steel_brb.core_strength"
    version = 1
    title = "Design strength of the core"
    source = "After AISC 341, from secondary sources: the RAM manual and CoreBrace (2014)"
    applies = i.aisc.given
    demand = i.Pu
    capacity = q.Pd
    unit = "kN"
    tested = "The results agree with four rows of a maker's table."


class CumulativeDuctility(Rule):
    id = "steel_brb.cumulative_ductility"
    version = 1
    title = "Cumulative inelastic deformation"
    source = "After AISC 341, from secondary sources: the abstract of Lin, Wu and Tsai (2014)"
    applies = i.aisc.given | q.seen_strain.given
    demand = Choose(i.aisc.given, Demand(q.least_ductility, q.seen_ductility), q.seen_ductility)
    capacity = i.eta
    unit = ""
    tested = "The limit comes from the maker's tests."
