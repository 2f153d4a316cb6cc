"""A viscous brace under a steady sine. The steel's dashpot has no closed form, so nothing here includes it."""

from calc import dampers as eq
from rules.dampers import amplitude, omega
from rules.engine import Formula, Procedure, Quantity, Strength
from rules.viscous_brb import inputs as i

S = i.B * i.t

Ny = Strength("yield_force_kn", "N_y", "Yield force", i.sigma_y * S)
uy = Quantity("yield_displacement_mm", "u_y", "Yield displacement of the plastic length", i.sigma_y * i.Lp / i.E)
a = Quantity("core_strain", r"\varepsilon_a", "Amplitude of the core strain", amplitude / i.Lp)

curve = (a, i.E, i.Ea, i.sigma_y / i.E, i.R)
Fs = Quantity(
    "static_force_kn",
    "F_s",
    "Peak force of the hysteretic element alone",
    Formula(eq.menegotto_pinto, *curve) * S,
    "eq. 9",
)
Ws = Quantity(
    "hysteretic_energy_knm",
    "W_s",
    "Energy of the hysteretic element per cycle",
    S * i.Lp * Procedure(eq.loop_area, *curve),
    "eq. 9, with Masing's rule assumed",
)

Kf = Quantity(
    "filler_static_stiffness_kn_per_mm",
    "K_f",
    "Static stiffness of the filler's eight regions at this amplitude",
    Procedure(eq.filler_stiffness, amplitude, i.B, i.t, i.Lp, i.tf, i.te, i.G1, i.Gl),
    "eqs. 12, 14c, with the regions assumed",
)
storage = Quantity(
    "filler_storage_stiffness_kn_per_mm",
    "K'",
    "Storage stiffness of the filler",
    Formula(eq.storage_part, Kf, i.b, omega, i.beta),
    "from eq. 11",
)
loss = Quantity(
    "filler_loss_stiffness_kn_per_mm",
    "K''",
    "Loss stiffness of the filler",
    Formula(eq.loss_part, Kf, i.b, omega, i.beta),
    "from eq. 11",
)
Wf = Quantity(
    "filler_energy_knm",
    "W_f",
    "Energy of the filler per cycle",
    Formula(eq.ellipse_area, loss, amplitude),
    "from eq. 11",
)
