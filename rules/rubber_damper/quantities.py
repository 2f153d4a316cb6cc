"""A rubber damper under a steady sine. Energies are those of one cycle."""

from calc import dampers as eq
from rules.dampers import amplitude, omega
from rules.engine import Formula, Procedure, Quantity, Strength
from rules.rubber_damper import inputs as i

V = i.A * i.d

lambda_s = Quantity(
    "static_shift",
    r"\lambda_s",
    "Temperature shift factor for the hysteretic stress",
    Formula(eq.static_shift, i.theta),
    "eq. 3",
)
lambda_theta = Quantity(
    "temperature_shift",
    r"\lambda_\theta",
    "Temperature shift factor for the strain rate",
    Formula(eq.temperature_shift, i.theta),
    "eq. 8a",
)
Fy = Strength("yield_force_kn", "F_y", "Yield force", lambda_s * i.Gs1 * i.gamma_y * i.A)
a = Quantity("shear_strain", r"\gamma_a", "Amplitude of the shear strain", amplitude / i.d)

curve = (a, i.Gs1, i.Gs2, i.gamma_y, i.R)
Fs = Quantity(
    "static_force_kn",
    "F_s",
    "Peak force of the hysteretic element alone",
    lambda_s * Formula(eq.menegotto_pinto, *curve) * i.A,
    "eq. 2",
)
Ws = Quantity(
    "hysteretic_energy_knm",
    "W_s",
    "Energy of the hysteretic element per cycle",
    lambda_s * V * Procedure(eq.loop_area, *curve),
    "eq. 2, with Masing's rule assumed",
)

lambda_gamma = Quantity(
    "amplitude_shift",
    r"\lambda_\gamma",
    "Amplitude shift factor for the strain rate",
    Formula(eq.amplitude_shift, a, i.gamma_ref),
    "eq. 8b",
)
shifted = lambda_theta * lambda_gamma * omega
storage = Quantity(
    "storage_modulus_mpa",
    "G'",
    "Storage modulus of the viscoelastic element alone",
    Formula(eq.storage_part, i.Gd, i.b, shifted, i.beta),
    "eq. 7",
)
loss = Quantity(
    "loss_modulus_mpa",
    "G''",
    "Loss modulus of the viscoelastic element",
    Formula(eq.loss_part, i.Gd, i.b, shifted, i.beta),
    "from eq. 4",
)
Wd = Quantity(
    "viscoelastic_energy_knm",
    "W_d",
    "Energy of the viscoelastic element per cycle",
    Formula(eq.ellipse_area, loss, a) * V,
    "from eq. 4",
)
Wv = Quantity(
    "viscous_energy_knm",
    "W_v",
    "Energy of the dashpot per cycle",
    Formula(eq.dashpot_loop_area, i.C, shifted, a, i.alpha) * V,
    "from eq. 5",
)
