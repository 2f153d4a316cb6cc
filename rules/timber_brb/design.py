"""What a timber brace's overrides stand in for, and what sizing may economise on."""

from rules.engine import Choose, Override, Quantity
from rules.materials import steel_density
from rules.timber_brb import inputs as i
from rules.timber_brb import quantities as q

OVERRIDES = [
    Override(i.I, [q.I]),
    Override(i.lps, [q.lps]),
    Override(i.lpw, [q.lpw]),
    Override(i.la, [i.Lin]),
    Override(i.Ncu, [q.Ny, i.alpha, i.strain]),
]

core = i.Bc * i.tc * (i.L0 - 2 * q.Le)
necks = 2 * q.Le * (i.H * i.tr + (i.Bn - i.tr) * i.tc)
steel = Choose(i.plates.given, core + necks + 2 * i.tp * i.Bp * i.lB, core + necks)

timber_volume = Quantity("timber_volume_mm3", "V_w", "Volume of glulam", 2 * i.Br * i.Dh * i.lB)
steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of the core, necks and reinforcing plates", steel_density * steel)
