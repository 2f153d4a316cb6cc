"""The failure modes of a wedge joint."""

from calc import wedge_joint as eq
from rules.engine import Formula, Rule
from rules.wedge_joint import inputs as i
from rules.wedge_joint import quantities as q


class MemberYield(Rule):
    id = "wedge_joint.member_yield"
    version = 1
    title = "The bolts yield before the connected member"
    source = "Takamatsu et al. (2012), eqs. 2, 4, with an assumed limit"
    demand = q.Mu
    capacity = i.rho * q.Mp
    unit = "kNm"
    tested = (
        "There are no tests. The joints in the paper's analyses have 0.76 to 0.81 times the plastic moment of the "
        "member."
    )


class BracketYield(Rule):
    id = "wedge_joint.bracket_yield"
    version = 1
    title = "The bracket stays elastic"
    source = "Takamatsu et al. (2012), Table 1, with a derived term for short spans"
    applies = i.splice
    demand = Formula(eq.bracket_moment, q.Mp, q.Mu, i.L, i.a)
    capacity = i.Zb * i.Fb
    unit = "kNm"
    tested = "There are no tests. The brackets in the paper's analyses have ratios of 0.79 to 0.80."


class BoltElongation(Rule):
    id = "wedge_joint.bolt_elongation"
    version = 1
    title = "Elongation of the outer bolts"
    source = "Derived; the limit is from Takamatsu et al. (2012), section 4.4"
    demand = q.elongation
    capacity = i.epsilon_u
    unit = ""
    tested = "There are no tests. The paper's analyses reach an elongation of 0.048."


class Moment(Rule):
    id = "wedge_joint.moment"
    version = 1
    title = "Design moment on the joint"
    source = "Takamatsu et al. (2012), eqs. 2, 4"
    applies = ~q.seen_rotation.given  # in a run, the joint is meant to yield
    demand = i.M
    capacity = q.Mu
    unit = "kNm"
    tested = "The paper does not make this check."
