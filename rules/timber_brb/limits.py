"""What must hold between the fields of a timber brace for it to exist."""

# The field at fault stands on the left, so the sides of a comparison must not be swapped.

from calc.arithmetic import smaller
from rules.engine import Formula, Limit, rejected_if, required_if
from rules.materials import Es
from rules.timber_brb import inputs as i
from rules.timber_brb import quantities as q

LIMITS = [
    Limit(i.L0 > 2 * (i.Lc + i.Lin)),
    Limit(i.Bc >= i.tc),
    Limit(i.lB >= i.L0 - 2 * i.Lc),
    Limit(i.lB < i.L0),
    Limit(i.Br >= i.Bb + i.Dwo),
    Limit(i.lb > i.d),
    Limit(i.Bb > i.Bc + 2 * i.ss + i.d),
    Limit(i.Dwo > i.Dwi),
    Limit(i.Dwo <= Formula(smaller, i.lb, i.Bb)),
    Limit(i.Dwi >= i.d),
    Limit(i.Bp <= i.Br),
    Limit(i.sigma_pu >= i.sigma_py),
    Limit(i.H > i.tc),
    Limit(i.H < q.Dr),
    Limit(i.Bn >= i.Bc),
    Limit(i.Bn < i.Br),
    Limit(i.tr < i.Bn),
    Limit(i.la <= i.Lin),
    required_if(i.Kg, i.gusset),
    required_if(i.Mg, i.gusset),
    rejected_if(i.Mg, i.pinned),
    # A core that reaches this strain carries at least this force.
    Limit(i.Ncu >= Formula(smaller, i.sigma_y, Es * i.strain) * i.Bc * i.tc),
]
