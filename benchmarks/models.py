"""The buildings that the benchmarks shake, and the time history that they all use."""

from rules.engine.json_types import Json
from services.foundations.examples import bundled

SCALE, TIME_STEP_S, FREE_VIBRATION_S = 2.99, 0.005, 20.0  # of El Centro NS
FURTHER_MOTIONS = 20


def shear_model() -> Json:
    """Ten bilinear storeys, as stiff and strong as the shear of a triangular load asks."""
    storeys = []
    for below in range(10):
        share = 1 - below * (below + 1) / 110
        spring = {"stiffness_kn_per_mm": 700 * share, "yield_shear_kn": 12000 * share, "hardening_ratio": 0.02}
        storeys.append({"height_mm": 3600, "mass_t": 500, "spring": {"law": "bilinear", **spring}})
    return {"storeys": storeys}


def large_frame() -> Json:
    """R-R drawn out to 30 storeys and 9 bays, which has ten times its unknowns, with sections to match."""
    storeys = []
    for level in range(30):
        storey = bundled("R-R")["frame"]["storeys"][level * 7 // 30]
        for section in (storey["column"], storey["beam"]):
            section |= {name: 4 * value for name, value in section.items() if name != "yield_strength_mpa"}
        storeys.append(storey | {"mass_t": 3 * storey["mass_t"]})
    return {"bays_mm": [6400] * 9, "base": {"type": "fixed"}, "storeys": storeys}


def chevron_frame() -> Json:
    """Ten storeys of three bays with pinned beams, and a chevron of `brb` braces in the middle bay."""
    storeys = []
    for below in range(10):
        share = 1 - below * (below + 1) / 110  # of the base shear under a triangular load
        column = {"area_mm2": 60e3, "second_moment_mm4": 2.4e9, "plastic_modulus_mm3": 11e6}
        beam = {"area_mm2": 17e3, "second_moment_mm4": 1.1e9, "plastic_modulus_mm3": 4.3e6, "ends": "pinned"}
        brace = {"stiffness_kn_per_mm": 400 * share, "yield_force_kn": 2200 * share, "core_length_mm": 3000}
        steel = {"yield_strength_mpa": 325}
        storeys.append(
            {
                "height_mm": 3800,
                "mass_t": 150,
                "column": {name: value * (1 - 0.07 * below) for name, value in column.items()} | steel,
                "beam": beam | steel,
                "braces": [{"bay": 2, "direction": "chevron", "law": "brb", **brace}],
            }
        )
    return {"bays_mm": [7200] * 3, "base": {"type": "fixed"}, "rayleigh": {"modes": [1, 3]}, "storeys": storeys}
