"""The filler lies between a brace's core and its mortar, and softens with strain."""

from calc import dampers
from calc.dampers import FILLER_SLIPS
from calc.dynamics.kernels.compiler import inlined, inlined_equation
from calc.dynamics.kernels.force_laws.row import LawRow

filler_modulus = inlined_equation(dampers.filler_modulus)


@inlined
def filler_stiffness(law: LawRow) -> float:
    total = 0.0
    for area, thickness in ((law.face_area, law.face_thickness), (law.edge_area, law.edge_thickness)):
        for slip in FILLER_SLIPS:
            strain = slip / thickness  # per unit of deformation
            total += area * strain * filler_modulus(strain * law.last_peak, law.filler_modulus, law.filler_softening)
    return total
