"""The fields of a timber brace. Tested ranges cover the paper's ten specimens."""

from calc.timber_brb import gross_second_moment
from rules import fatigue, materials
from rules.engine import NOT_NEGATIVE, Bounds, Choice, Flag, Formula, Group, Input
from rules.nearly_zero import nearly_zero

STRAIN = Bounds(below=0.1)
FACTOR = Bounds(at_least=1)

L0 = Input(
    "length_mm", "L_0", "Length between pins or end nodes", tested=(2450, 3546), plausible=materials.BRACE_LENGTH
)

Bc = Input("core.width_mm", "B_c", "Width of the yielding core", tested=(65, 65), plausible=materials.PLATE_WIDTH)
tc = Input(
    "core.thickness_mm",
    "t_c",
    "Thickness of the core",
    tested=(16, 16),
    plausible=(1 / materials.CORE_SLENDERNESS, 1),
    plausible_per=Bc,
)
sigma_y = Input(
    "core.yield_strength_mpa",
    r"\sigma_y",
    "Yield strength of core and neck",
    tested=(235, 235),
    plausible=materials.STEEL_STRENGTH,
)
ss = Input(
    "core.clearance_in_plane_mm",
    "s_s",
    "Gap between the core and the spacer, on each side",
    NOT_NEGATIVE,
    tested=(1, 2.5),
    plausible=materials.GAP,
)
sw = Input(
    "core.clearance_out_of_plane_mm",
    "s_w",
    "Gap between the core and the glulam or plate, on each side",
    NOT_NEGATIVE,
    tested=(0, 0.5),
    plausible=materials.GAP,
)
lps = Input(
    "core.wavelength_in_plane_mm",
    "l_{ps}",
    "Known buckling wavelength in plane",
    optional=True,
    tested=(390, 390),
    plausible=(1.5, 25),
    plausible_per=Bc,
)
lpw = Input(
    "core.wavelength_out_of_plane_mm",
    "l_{pw}",
    "Known buckling wavelength out of plane",
    optional=True,
    tested=(144, 144),
    plausible=(2, 40),
    plausible_per=tc,
)

lB = Input(
    "restrainer.length_mm", "l_B", "Length of the restrainer", tested=(2798, 2798), plausible=materials.BRACE_LENGTH
)
Br = Input(
    "restrainer.width_mm",
    "B_r",
    "Width of the restrainer, parallel to the core",
    tested=(180, 180),
    plausible=(30, 1500),
)
Dh = Input(
    "restrainer.piece_thickness_mm",
    "D_h",
    "Thickness of one glulam piece",
    tested=(80, 84),
    plausible=(0.05, 3),
    plausible_per=Br,
)
Ew = Input(
    "restrainer.elastic_modulus_mpa",
    "E_w",
    "Elastic modulus along the grain",
    tested=(9500, 9500),
    plausible=(3000, 25_000),
)
Fw = Input(
    "restrainer.bearing_strength_mpa", "F_w", "Bearing strength across the grain", tested=(8.1, 8.1), plausible=(1, 30)
)
Fb = Input(
    "restrainer.bending_strength_mpa",
    "F_b",
    "Bending strength along the grain",
    tested=(31.2, 31.2),
    plausible=(5, 100),
)
I = Input(
    "restrainer.second_moment_mm4",
    "I",
    "Known second moment: of the composite section about its weaker axis, less the holes",
    optional=True,
    tested=(7.87e7, 8.165e7),
    plausible=(0.001, 3),
    plausible_per=Formula(gross_second_moment, Dh, Br, 2 * Dh + tc),
)
composite = Flag("restrainer.composite", "The two glulam pieces act as one composite section", default=True)
end_plates = Flag("restrainer.end_plates", "Anti-splitting plates at the ends", default=False)

d = Input("bolts.diameter_mm", "d", "Bolt diameter", tested=(8, 8), plausible=(3, 64))
lb = Input("bolts.pitch_mm", "l_b", "Bolt pitch along the brace", tested=(100, 100), plausible=(10, 5000))
Bb = Input("bolts.gauge_mm", "B_b", "Distance between the two bolt lines", tested=(89, 97), plausible=(15, 1500))
sigma_bu = Input(
    "bolts.tensile_strength_mpa",
    r"\sigma_{bu}",
    "Tensile strength of the bolts",
    default=400,
    origin="back-solved",
    tested=(400, 400),
    plausible=materials.STEEL_STRENGTH,
)
Dwo = Input(
    "bolts.washer_diameter_mm", "D_{wo}", "Outside diameter of the washers", tested=(26, 40), plausible=(5, 300)
)
Dwi = Input(
    "bolts.washer_hole_mm",
    "D_{wi}",
    "Diameter of the washers' hole",
    default=d + 1,
    origin="back-solved",
    tested=(9, 9),
    plausible=(3, 100),
)

plates = Group("reinforcing_plates", "Steel plates between core and glulam, one on each side")
tp = Input(
    "reinforcing_plates.thickness_mm",
    "t_p",
    "Thickness of each reinforcing plate",
    tested=(4.5, 4.5),
    plausible=(0.5, 40),
)
Bp = Input(
    "reinforcing_plates.width_mm",
    "B_p",
    "Net width of the plates at the restrainer end",
    tested=(167.6, 167.7),
    plausible=materials.PLATE_WIDTH,
)
sigma_py = Input(
    "reinforcing_plates.yield_strength_mpa",
    r"\sigma_{py}",
    "Yield strength of the plates",
    default=235,
    within=plates,
    origin="back-solved",
    tested=(235, 235),
    plausible=materials.STEEL_STRENGTH,
)
sigma_pu = Input(
    "reinforcing_plates.tensile_strength_mpa",
    r"\sigma_{pu}",
    "Tensile strength of the plates",
    default=400,
    within=plates,
    origin="back-solved",
    tested=(400, 400),
    plausible=materials.STEEL_STRENGTH,
)

H = Input("neck.depth_mm", "H", "Depth of the neck over both ribs", tested=(106, 106), plausible=materials.PLATE_WIDTH)
Bn = Input(
    "neck.width_mm",
    "B_n",
    "Width of the core plate at the neck",
    default=Bc,
    origin="back-solved",
    tested=(65, 65),
    plausible=materials.PLATE_WIDTH,
)
tr = Input(
    "neck.rib_thickness_mm",
    "t_r",
    "Thickness of the ribs",
    default=tc,
    origin="back-solved",
    tested=(16, 16),
    plausible=materials.PLATE_THICKNESS,
)

end_type = Choice("ends.type", "End connection", ("pinned", "gusset"))
Lc = Input(
    "ends.connection_length_mm",
    "L_c",
    "Distance from the pin or node to the end of the restrainer, at the longer end",
    tested=(378, 378),
    plausible=(10, 10_000),
)
Lin = Input(
    "ends.insert_length_mm", "L_{in}", "Length of neck inside the restrainer", tested=(545, 545), plausible=(20, 10_000)
)
la = Input(
    "ends.lever_arm_mm",
    "l_a",
    "Lever arm of the splitting force; it is not used if there are reinforcing plates",
    default=0.35 * Lin,
    origin="assumed",
    tested=(194, 194),
    plausible=(0.02, 1),
    plausible_per=Lin,
)
e = Input(
    "ends.eccentricity_mm",
    "e",
    "Eccentricity of the axial force",
    NOT_NEGATIVE,
    default=2,
    origin="assumed, after Sitler (2017)",
    tested=(0, 0),
    plausible=(0, 100),
    easier="lower",
)
theta0 = Input(
    "ends.initial_angle_rad",
    r"\theta_0",
    "Misalignment of the connection",
    NOT_NEGATIVE,
    default=0.0005,
    origin="assumed, after Sitler (2017)",
    tested=(0, 0),
    plausible=(0, 0.02),
    easier="lower",
)
M0 = Input(
    "ends.initial_moment_knm",
    "M_0",
    "End moment caused by the drift of the frame",
    NOT_NEGATIVE,
    default=0,
    origin="published, for pins",
    tested=(0, 0),
    plausible=(0, 5000),
    easier="lower",
)
cube = Br * Br * Br  # a gusset grows with the brace, and its stiffness and moment as the cube of its size
Kg = Input(
    "ends.gusset_stiffness_knm_per_rad",
    "K_g",
    "Rotational stiffness of the gusset and frame, in the most flexible direction; for a pin, out of plane",
    optional=True,
    plausible=(0, 0.03),
    plausible_per=materials.Es * cube,
)
Mg = Input(
    "ends.gusset_moment_knm",
    "M_g",
    "Plastic moment of the gusset under the axial force, in the weakest direction",
    NOT_NEGATIVE,
    optional=True,
    plausible=(0, 0.1),
    plausible_per=sigma_y * cube,
)

strain = Input(
    "loading.max_strain",
    r"\varepsilon_t",
    "Peak strain of the yielding core",
    STRAIN,
    default=0.03,
    origin="published",
    tested=(0.005, 0.03),
    plausible=materials.PEAK_DEMAND,
    easier="lower",
)
alpha = Input(
    "loading.overstrength",
    r"\alpha",
    "Ratio of the peak compression to the yield force",
    FACTOR,
    default=1.9,
    origin="published",
    tested=(1.26, 2.08),
    plausible=(1, 5),
    easier="lower",
)
Ncu = Input(
    "loading.max_compression_kn",
    "N_{cu}",
    "Known peak compression; it replaces the overstrength",
    optional=True,
    tested=(306.9, 508),
    plausible=(0, 5),
    plausible_per=sigma_y * Bc * tc,
    easier="lower",
)

alpha_e = Input(
    "limits.buckling_safety_factor",
    r"\alpha_e",
    "Required safety factor on Euler buckling",
    FACTOR,
    default=2,
    origin="published",
    plausible=(1, 20),
    easier="lower",
)
strain_limit = Input(
    "limits.core_strain",
    r"\varepsilon_{lim}",
    "Largest core strain confirmed by tests",
    STRAIN,
    default=0.03,
    origin="published",
    plausible=materials.CORE_STRAIN_LIMIT,
    easier="higher",
)
damage_limit = fatigue.damage_limit

NEARLY_ZERO = [
    *(nearly_zero(gap, materials.SMALLEST_GAP_MM) for gap in (ss, sw, e)),
    nearly_zero(theta0, 1e-5),
    nearly_zero(M0, 0.015),
]

pinned = end_type.equals("pinned")
gusset = end_type.equals("gusset")
