"""These equations give the parameters and strengths of the `brb` law, a buckling-restrained brace that hardens.

The law is Voce-Chaboche steel beside a linear spring, and a second spring that acts only in compression. In steady
cycles at the reference strain `er` of its core `Lp`, it reaches `omega`·`Ny` in tension and `beta` times that in
compression. Any consistent units serve.
"""

from calc.equation import Num, equation, maximum, minimum

# These three are derived, by fitting to the braces and the frame of Zsarnóczay and Vigh (2017).
ELASTIC_SHARE = 0.8  # of the yield force, at which the steel first yields
KINEMATIC_RATE = 1000.0  # per unit of plastic strain
ISOTROPIC_RATE = 8.0


@equation
def plastic_reach(k: Num, Ny: Num, Lp: Num, er: Num) -> Num:
    """The elongation from yield to the reference strain is derived. It is assumed to be at least three yields."""
    return maximum(er * Lp, 4 * Ny / k) - Ny / k


@equation
def isotropic_gain(Ny: Num, omega: Num, s: Num) -> Num:
    """The force Q that cycling adds is derived from its share `s` of the overstrength."""
    return s * (omega - 1) * Ny


@equation
def hardening_stiffness(Ny: Num, omega: Num, s: Num, reach: Num) -> Num:
    """The stiffness kl of the linear spring is derived from the rest of the overstrength."""
    return (1 - s) * (omega - 1) * Ny / reach


@equation
def compression_stiffness(Ny: Num, omega: Num, beta: Num, reach: Num) -> Num:
    """The stiffness kc of the spring that acts only in compression is derived from the compression factor."""
    return (beta - 1) * omega * Ny / reach


@equation
def adjusted_tension(e: Num, k: Num, Ny: Num, Q: Num, kl: Num) -> Num:
    """The adjusted strength Ta at a peak deformation `e` is derived from the envelope of the steady loop."""
    return minimum(k * e, Ny + Q + kl * maximum(0, e - Ny / k))


@equation
def adjusted_compression(Ta: Num, e: Num, k: Num, Ny: Num, kc: Num) -> Num:
    """The adjusted strength Ca is derived from the same envelope."""
    return Ta + kc * maximum(0, e - Ny / k)


def adjusted_strengths(e: Num, k: Num, Ny: Num, Lp: Num, omega: Num, beta: Num, er: Num, s: Num) -> tuple[Num, Num]:
    """Return Ta and Ca, both positive, at the magnitude `e` of a peak deformation."""
    reach = plastic_reach(k, Ny, Lp, er)
    Ta = adjusted_tension(e, k, Ny, isotropic_gain(Ny, omega, s), hardening_stiffness(Ny, omega, s, reach))
    return Ta, adjusted_compression(Ta, e, k, Ny, compression_stiffness(Ny, omega, beta, reach))
