"""Constants and ranges that several kinds share."""

from rules.engine import Constant

STEEL_MODULUS_MPA = 205000
Es = Constant("steel_modulus_mpa", "E_s", "Elastic modulus of steel", STEEL_MODULUS_MPA)
steel_density = Constant("steel_density_kg_per_m3", r"\rho_s", "Density of steel", 7850)

# Plausible values, all assumed.
STEEL_MODULUS = (150_000, 230_000)  # MPa
STEEL_STRENGTH = (70, 1500)  # MPa, yield or tensile
PEAK_DRIFT_LIMIT = (0, 0.06)  # rad
SMALL_DRIFT_LIMIT = (0, 0.02)  # rad, of a residual drift or a yield drift
STOREY_HEIGHT = (1500, 30_000)  # mm
PEAK_DEMAND = (0.0004, 0.1)  # of a stated strain or drift; a hundredth of a real one is less
CORE_STRAIN_LIMIT = (0, 0.1)
CORE_SLENDERNESS = 35  # the largest width over thickness; a thickness in cm gives more
PLATE_WIDTH = (5, 1500)  # mm
PLATE_THICKNESS = (1, 150)  # mm
BRACE_LENGTH = (200, 45_000)  # mm
PLASTIC_LENGTH = (50, 18_000)  # mm
GAP = (0, 20)  # mm, around a core
SMALLEST_GAP_MM = 0.05  # unless there is none

PLATE_THICKNESSES_MM = (1.6, 2.3, 3.2, 4.5, 6, 9, 12, 16, 19, 22, 25, 28, 32, 36, 40)  # common stock
