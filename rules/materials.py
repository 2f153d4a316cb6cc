"""Constants that several kinds share."""

from rules.engine import Constant

STEEL_MODULUS_MPA = 205000
Es = Constant("steel_modulus_mpa", "E_s", "Elastic modulus of steel", STEEL_MODULUS_MPA)
steel_density = Constant("steel_density_kg_per_m3", r"\rho_s", "Density of steel", 7850)
