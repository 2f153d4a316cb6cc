"""A timber brace's formulas in plain Python, as a yardstick: no validation, warnings, JSON, hashes or storage."""

from math import inf, pi, sqrt

from rules.engine.json_types import Json

ES = 205_000


def ratios(member: Json) -> dict[str, float | None]:
    """Demand over capacity for each rule that applies, or None where an input is missing. In N and mm."""
    core, timber, bolts, neck, ends = (member[part] for part in ("core", "restrainer", "bolts", "neck", "ends"))
    plates, loading, limits = member.get("reinforcing_plates"), member.get("loading", {}), member.get("limits", {})
    Bc, tc, sy = core["width_mm"], core["thickness_mm"], core["yield_strength_mpa"]
    ss, sw = core["clearance_in_plane_mm"], core["clearance_out_of_plane_mm"]
    Br, Dh = timber["width_mm"], timber["piece_thickness_mm"]
    Ew, Fw, Fb = timber["elastic_modulus_mpa"], timber["bearing_strength_mpa"], timber["bending_strength_mpa"]
    d, lb, Bb = bolts["diameter_mm"], bolts["pitch_mm"], bolts["gauge_mm"]
    H, Bn, tr = neck["depth_mm"], neck.get("width_mm", Bc), neck.get("rib_thickness_mm", tc)
    L0, Lin, M0 = member["length_mm"], ends["insert_length_mm"], 1e6 * ends.get("initial_moment_knm", 0)
    tp, strain = plates["thickness_mm"] if plates else 0, loading.get("max_strain", 0.03)

    Ncu = 1e3 * loading.get("max_compression_kn", 0) or loading.get("overstrength", 1.9) * sy * Bc * tc
    r = min(1, sqrt(235 / sy))
    lps, lpw = core.get("wavelength_in_plane_mm", 6 * Bc * r), core.get("wavelength_out_of_plane_mm", 9 * tc * r)
    Dr, Ab, c = 2 * Dh + tc + 2 * sw + 2 * tp, pi * d**2 / 4, tc + 2 * tp
    Kw, Kb = Ew * lpw * Br / (0.5 * Dh), ES * (2 * Ab * lpw / lb) / (0.5 * Dr)
    lpe = lpw - 4 * Ncu * (1 / Kw + 1 / Kb)
    Ps = 4 * Ncu * (2 * ss + 0.5 * Bc * strain) / lps
    Pw = 4 * Ncu * (2 * sw + 0.5 * tc * strain) / lpe if lpe > 0 else inf
    Aw = pi * (bolts["washer_diameter_mm"] ** 2 - bolts.get("washer_hole_mm", d + 1) ** 2) / 4
    I = timber.get("second_moment_mm4") or min(Dh * Br**3 / 6, Br * (Dr**3 - (Dr - 2 * Dh) ** 3) / 12)
    NE = pi**2 * Ew * (I if timber.get("composite", True) else min(I / 4, Br * Dh**3 / 6)) / timber["length_mm"] ** 2
    found: dict[str, float | None] = {
        "core_strain": strain / limits.get("core_strain", 0.03),
        "bolt_shear": Ps / (2 * Ab * bolts.get("tensile_strength_mpa", 400) / sqrt(3) * Bc / lb),
        "timber_bearing": Pw / (c * (Bc + 2 * tp) * Fw),
        "washer_bearing": Pw / (2 * Aw * Fw * (2 * Dh / sqrt(3) + c) / lb),
        "cross_grain_bending": Pw / (4 * (2 * Dh / (3 * sqrt(3)) + c) * Dh**2 * Fb / 10 / (3 * (2 * Bb - Bc))),
        "restrainer_buckling": limits.get("buckling_safety_factor", 2) * Ncu / NE,
    }
    if plates:
        spy = plates.get("yield_strength_mpa", 235)
        found["plate_bolt_bearing"] = Ps / (2 * tp * d * plates.get("tensile_strength_mpa", 400) * Bc / lb)
        found["plate_bulging"] = Pw / (2 * tp**2 * spy / sqrt(1 - Bc / Bb))
        Mrest = spy * tp * plates["width_mm"] ** 2 / 2
    else:
        Psplit = 2.5 * min(1, 0.46 + 11.6 * ES * d**3 * (31.6 + 10.9 * d) / (Ew * Dr**4)) * Fw * d * Dr
        found["bolt_splitting"] = Ps / Psplit
        Mrest = Psplit * ends.get("lever_arm_mm", 0.35 * Lin)

    Le, Nw = ends["connection_length_mm"] + Lin, sy * H * tr
    Nn, NB, xi = Nw + sy * (Bn - tr) * tc, pi**2 * Ew * I / L0**2, Le / L0
    u = min(1, max(0, (Ncu - Nw) / (Nn - Nw)))
    M = max(0, min((1 - u**2) * sy * (tc * Bn**2 + (H - tc) * tr**2) / 4, Mrest) - M0)
    ar = ends.get("eccentricity_mm", 2) + ss + Le * (ends.get("initial_angle_rad", 0.0005) + 2 * ss / Lin)
    Kg, Mg = ends.get("gusset_stiffness_knm_per_rad"), ends.get("gusset_moment_knm")

    def connection_load(J: float) -> float:
        kappa = 1e6 * Kg * Le / (ES * J)
        Ne = (1 - 2 * xi) * pi**2 * ES * J / (2 * Le) ** 2 * kappa / (kappa + 24 / pi**2)
        return float(Nn * (1 - 0.24 * Nn / Ne) if Ne > 0.6 * Nn else Ne)

    def instability(M: float, N: float) -> float:
        return float(Ncu * (M / NB + ar) / (M + ar * N)) if M or N else inf

    found["connection_buckling"] = Kg and Ncu / connection_load((tr * H**3 + (Bn - tr) * tc**3) / 12)
    if ends["type"] == "pinned":
        found["global_stability"] = instability(M, 0)
    else:
        found["global_stability"] = Kg and instability(
            M, min(NB, connection_load((tc * Bn**3 + (H - tc) * tr**3) / 12))
        )
        found["gusset_hinging"] = None if Mg is None else instability(M + max(0, (1 - 2 * xi) * 1e6 * Mg - M0), 0)
    return found
