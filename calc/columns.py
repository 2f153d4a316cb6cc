"""These equations give the strength of a steel column or beam under axial force, in N and mm.

Strengths are nominal, with no resistance factor. The texts of the AISC standards were not read: section E3 was
confirmed in secondary sources, and chapter N and appendix 1 were not confirmed.
"""

from calc.equation import Num, equation, maximum, minimum, where

MOST_HINGE_AXIAL = 0.75  # of the squash load, in a column with plastic hinges: AISC 360, appendix 1


@equation
def compressive_strength(Ny: Num, Nb: Num) -> Num:
    """The strength from the squash load `Ny` and the elastic buckling load `Nb` is that of AISC 360, section E3."""
    return where(Ny <= 2.25 * Nb, Ny * 0.658 ** (Ny / Nb), 0.877 * Nb)


@equation
def hinge_moment(Mp: Num, Nh: Num, Nc: Num, Ne: Num) -> Num:
    """The moment that remains under a compression `Nh` is derived by solving `compression_interaction` for it."""
    return Mp * minimum(1, (1 - Nh / Nc) * (1 - Nh / Ne) / 0.85)


@equation
def compression_interaction(P: Num, M: Num, Nc: Num, Ne: Num, Mp: Num) -> Num:
    """Compression and bending combine as in AISC 1989, chapter N, with Cm = 0.85."""
    return P / Nc + 0.85 * M / (Mp * (1 - minimum(P, Nc) / Ne))


@equation
def tension_interaction(T: Num, M: Num, Ny: Num, Mp: Num) -> Num:
    """Tension and bending combine as in AISC 1989, chapter N."""
    return T / Ny + 0.85 * M / Mp


@equation
def beam_interaction(N: Num, M: Num, Nc: Num, Ne: Num, Mp: Num) -> Num:
    """A beam follows AISC 1989, chapter N too, with Cm = 1 because it is loaded between its ends."""
    return N / Nc + M / (Mp * (1 - minimum(N, Nc) / Ne))


@equation
def braced_beam_moment(Uc: Num, Uv: Num, Mrun: Num, q: Num, L: Num) -> Num:
    """The beam is assumed to be simply supported. Chevrons push it up by `Uc`; Vs and its load `q` push it down."""
    return maximum(Uc * L / 4, maximum(Uv * L / 4, Mrun) + q * L**2 / 8)
