"""Each published ballistic limit equation as one function, in SI.

Every function takes the impact speed, the angle from the surface normal and the particle's density, and gives the
critical diameter in metres: a larger solid sphere defeats the wall. `laws.py` has the tested ranges.

References
----------
Christiansen et al. (2009), Handbook for Designing MMOD Protection, NASA/TM-2009-214785.
Ryan and Christiansen (2009), NASA/TM-2009-214789.
Ryan and Christiansen (2011), Acta Astronautica 69, 245.
Christiansen and Kerr (2001), Int. J. Impact Engineering 26, 93.
Reimerdes, Nölke and Schäfer (2006), Int. J. Impact Engineering 33, 645.
Schäfer et al. (2008), Int. J. Impact Engineering 35, 1784.
"""

import math
from collections.abc import Sequence

from spacerisk.ballistics import inputs, kernels, laws, line
from spacerisk.ballistics.laws import COS_65, COS_85, TO_CM, TO_G_CM2, TO_G_CM3, TO_KM_S, TO_KSI
from spacerisk.ballistics.materials import MATERIALS, Material, find_material
from spacerisk.ballistics.packed import pack_walls
from spacerisk.ballistics.wall import EsaEquation, FailureMode, Plate, Wall


def _check(*, zero: bool = False, **values: float) -> None:
    for name, value in values.items():
        if not (0 < value < math.inf or (zero and value == 0)):
            raise ValueError(f"{name} must be finite and {'not negative' if zero else 'above zero'}; got {value}")


def _shot(speed_m_s: float, angle_rad: float, density_kg_m3: float, least_cos: float) -> tuple[float, float, float]:
    _check(speed_m_s=speed_m_s, density_kg_m3=density_kg_m3)
    if not 0 <= angle_rad <= math.pi / 2:
        raise ValueError(f"angle_rad must be from 0 to π/2; got {angle_rad}")
    return speed_m_s * TO_KM_S, max(math.cos(angle_rad), least_cos), density_kg_m3 * TO_G_CM3


def _material(material: Material | str) -> Material:
    found = find_material(material) if isinstance(material, str) else material
    if found is None:
        raise ValueError(f"no material is called {material!r}; choose from {', '.join(MATERIALS)}")
    return found


def _two_plates(
    bumper_m: float, bumper_density_kg_m3: float, gap_m: float, wall_m: float, yield_strength_pa: float
) -> tuple[float, float, float, float, float]:
    _check(bumper_m=bumper_m, bumper_density_kg_m3=bumper_density_kg_m3, gap_m=gap_m, wall_m=wall_m)
    _check(yield_strength_pa=yield_strength_pa)
    return bumper_m * TO_CM, bumper_density_kg_m3 * TO_G_CM3, gap_m * TO_CM, wall_m * TO_CM, yield_strength_pa * TO_KSI


def _blanket(blanket_kg_m2: float, blanket_depth_m: float = 0.0) -> tuple[float, float]:
    _check(zero=True, blanket_kg_m2=blanket_kg_m2, blanket_depth_m=blanket_depth_m)
    return blanket_kg_m2 * TO_G_CM2, blanket_depth_m * TO_CM


def critical_diameter(speed_m_s: float, angle_rad: float, density_kg_m3: float, *, wall: Wall) -> float:
    """The limit of a wall of layers, by its own equation or else by the stack rule."""
    _, cos, _ = _shot(speed_m_s, angle_rad, density_kg_m3, 0.0)
    return line.wall_diameter(pack_walls([wall]), 0, float(speed_m_s), cos, float(density_kg_m3))


def penetration_depth(
    diameter_m: float, speed_m_s: float, angle_rad: float, density_kg_m3: float, *, material: Material | str
) -> float:
    """Crater depth in a very thick target (Christiansen et al. 2009, section 4.1; Cour-Palais for aluminium)."""
    _check(diameter_m=diameter_m)
    v, c, rho_p = _shot(speed_m_s, angle_rad, density_kg_m3, COS_85)
    crater = laws.crater_of(_material(material))
    scale = kernels.crater_scale(v * c, rho_p, crater.scale, crater.dense_g_cm3)
    return scale * (diameter_m * TO_CM) ** crater.exponent / TO_CM


def glass_crater_diameter(
    diameter_m: float, speed_m_s: float, angle_rad: float, density_kg_m3: float, *, glass: str = "silica"
) -> float:
    """Width of the crater on fused `silica` or `quartz` (Ryan and Christiansen 2011, section 3.1)."""
    _check(diameter_m=diameter_m)
    if glass not in laws.GLASS_CRATER_WIDTH:
        raise ValueError(f"glass must be silica or quartz; got {glass!r}")
    v, c, rho_p = _shot(speed_m_s, angle_rad, density_kg_m3, COS_85)
    return laws.GLASS_CRATER_WIDTH[glass] * (diameter_m * TO_CM) ** 1.33 * (rho_p * v * c) ** 0.44 / TO_CM


def single_wall(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    material: Material | str, wall_m: float, failure_mode: FailureMode = "perforation", blanket_kg_m2: float = 0.0,
) -> float:  # fmt: skip
    """One plate, bare or under a blanket (Christiansen et al. 2009, section 4.1). Angles are cut at 85°, our choice."""
    _check(wall_m=wall_m)
    material = _material(material)
    if blanket_kg_m2 and material.kind == "glass":
        raise ValueError("no rule is published for a blanket on glass")
    v, c, rho_p = _shot(speed_m_s, angle_rad, density_kg_m3, COS_85)
    terms = inputs.single_wall_inputs(material, wall_m, failure_mode, _blanket(blanket_kg_m2)[0])
    return kernels.single_wall(v * c, rho_p, *terms) / TO_CM


def whipple_nno(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    bumper_m: float, bumper_density_kg_m3: float, gap_m: float, wall_m: float, yield_strength_pa: float,
    blanket_kg_m2: float = 0.0, blanket_depth_m: float = 0.0,
) -> float:  # fmt: skip
    """The New Non-Optimum Whipple equation (Christiansen et al. 2009, equations 4-23 to 4-26, 4-35 and 4-36).

    It overrates a bumper too thin to shatter the particle. A blanket lies on the outside, or `blanket_depth_m` behind
    the bumper.
    """
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_65)
    plates = _two_plates(bumper_m, bumper_density_kg_m3, gap_m, wall_m, yield_strength_pa)
    return kernels.whipple_nno(*shot, *plates, *_blanket(blanket_kg_m2, blanket_depth_m)) / TO_CM


def whipple_ck2001(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    bumper_m: float, bumper_density_kg_m3: float, gap_m: float, wall_m: float, yield_strength_pa: float,
    wall_density_kg_m3: float, blanket_kg_m2: float = 0.0, blanket_depth_m: float = 0.0,
) -> float:  # fmt: skip
    """Christiansen and Kerr (2001, equations 1 to 3).

    We read S^⅓ in the test on k_h, which makes it continuous. The credit for an outer blanket is our analogy with NNO.
    """
    _check(wall_density_kg_m3=wall_density_kg_m3)
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_65)
    plates = _two_plates(bumper_m, bumper_density_kg_m3, gap_m, wall_m, yield_strength_pa)
    blanket = _blanket(blanket_kg_m2, blanket_depth_m)
    return kernels.whipple_ck2001(*shot, *plates, *blanket, wall_density_kg_m3 * TO_G_CM3) / TO_CM


def whipple_reimerdes(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    bumper_m: float, bumper_density_kg_m3: float, gap_m: float, wall_m: float, yield_strength_pa: float,
    failure_mode: FailureMode = "perforation",
) -> float:  # fmt: skip
    """Reimerdes, Nölke and Schäfer (2006): a Whipple shield whose bumper may be thin."""
    if failure_mode not in ("perforation", "detached-spall"):
        raise ValueError(f"failure_mode must be perforation or detached-spall; got {failure_mode!r}")
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_65)
    plates = _two_plates(bumper_m, bumper_density_kg_m3, gap_m, wall_m, yield_strength_pa)
    k = laws.DEPTHS_TO_FAIL["al"][failure_mode]
    return kernels.whipple_thin_bumper(kernels.REIMERDES, *shot, *plates, k) / TO_CM


def whipple_jsc(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    bumper_m: float, bumper_density_kg_m3: float, gap_m: float, wall_m: float, yield_strength_pa: float,
) -> float:  # fmt: skip
    """The JSC thin-bumper equation (Ryan and Christiansen 2011, section 3.2.1); its bare-wall term is pyBLOSSUM's."""
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_65)
    plates = _two_plates(bumper_m, bumper_density_kg_m3, gap_m, wall_m, yield_strength_pa)
    return kernels.whipple_thin_bumper(kernels.JSC, *shot, *plates, 0.0) / TO_CM


def whipple_jsc_mod(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    bumper_m: float, bumper_density_kg_m3: float, gap_m: float, wall_m: float, yield_strength_pa: float,
) -> float:  # fmt: skip
    """The modified JSC equation of Ryan and Schonberg (2024), as pyBLOSSUM has it; not confirmed in the paper."""
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_65)
    plates = _two_plates(bumper_m, bumper_density_kg_m3, gap_m, wall_m, yield_strength_pa)
    return kernels.whipple_thin_bumper(kernels.JSC_MOD, *shot, *plates, 0.0) / TO_CM


def _behind_fabric(
    ahead_kg_m2: float, gap_m: float, wall_m: float, wall_density_kg_m3: float, yield_strength_pa: float
) -> tuple[float, float, float, float, float]:
    _check(ahead_kg_m2=ahead_kg_m2, gap_m=gap_m, wall_m=wall_m, wall_density_kg_m3=wall_density_kg_m3)
    _check(yield_strength_pa=yield_strength_pa)
    rear = wall_m * TO_CM, wall_density_kg_m3 * TO_G_CM3, yield_strength_pa * TO_KSI
    return ahead_kg_m2 * TO_G_CM2, gap_m * TO_CM, *rear


def stuffed_whipple(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    ahead_kg_m2: float, gap_m: float, wall_m: float, wall_density_kg_m3: float, yield_strength_pa: float,
    k_h: float = 0.6,
) -> float:  # fmt: skip
    """A Whipple shield with Nextel and Kevlar in its gap (Christiansen et al. 2009, section 4.3).

    `ahead_kg_m2` is everything ahead of the rear wall, and `gap_m` runs from the outer bumper to that wall.
    `k_h` is 0.6 where fabric is 25 to 35 % of the shield's mass, and 0.45 at 10 to 15 %.
    """
    _check(k_h=k_h)
    shield = _behind_fabric(ahead_kg_m2, gap_m, wall_m, wall_density_kg_m3, yield_strength_pa)
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_85)
    return kernels.fabric_shield(True, *shot, *inputs.stuffed_inputs(*shield, k_h)) / TO_CM


def multishock_al(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    ahead_kg_m2: float, gap_m: float, wall_m: float, wall_density_kg_m3: float, yield_strength_pa: float,
) -> float:  # fmt: skip
    """Four evenly spaced ceramic cloths ahead of an aluminium wall (Christiansen et al. 2009, section 4.3)."""
    shield = _behind_fabric(ahead_kg_m2, gap_m, wall_m, wall_density_kg_m3, yield_strength_pa)
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_85)
    return kernels.fabric_shield(False, *shot, *inputs.multishock_inputs(*shield)) / TO_CM


def multishock_fabric(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    ahead_kg_m2: float, gap_m: float, wall_kg_m2: float, cloth: str = "kevlar",
) -> float:  # fmt: skip
    """Four ceramic cloths ahead of a wall of `kevlar` or `nextel` (Christiansen et al. 2009, section 4.3)."""
    _check(ahead_kg_m2=ahead_kg_m2, gap_m=gap_m, wall_kg_m2=wall_kg_m2)
    if cloth not in laws.FABRIC_WALL_CONSTANT:
        raise ValueError(f"cloth must be kevlar or nextel; got {cloth!r}")
    terms = inputs.fabric_wall_inputs(ahead_kg_m2 * TO_G_CM2, gap_m * TO_CM, wall_kg_m2 * TO_G_CM2, cloth)
    return kernels.fabric_shield(False, *_shot(speed_m_s, angle_rad, density_kg_m3, COS_85), *terms) / TO_CM


def srl(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    outer_m: float, first_gap_m: float, inner_m: float, second_gap_m: float, wall_m: float, yield_strength_pa: float,
    outer_density_kg_m3: float = 2700.0, blanket_kg_m2: float = 0.0, variant: str = "al",
) -> float:  # fmt: skip
    """The Schäfer-Ryan-Lambert triple wall (Schäfer et al. 2008, equations 1 to 3; Ryan and Christiansen 2009).

    Thicknesses are of aluminium, or its equivalent. `variant` is `al`, `cfrp`, or `mli` where a blanket is the only
    outer bumper. With two plates the last is `inner_m`, and `wall_m` is 0. The cut-off at 65° is our choice.
    """
    _check(zero=True, outer_m=outer_m, first_gap_m=first_gap_m, second_gap_m=second_gap_m, wall_m=wall_m)
    _check(inner_m=inner_m, yield_strength_pa=yield_strength_pa, outer_density_kg_m3=outer_density_kg_m3)
    if variant not in laws.SRL_VARIANTS:
        raise ValueError(f"variant must be one of {', '.join(laws.SRL_VARIANTS)}; got {variant!r}")
    index, rho_ob = laws.SRL_VARIANTS.index(variant), outer_density_kg_m3 * TO_G_CM3
    shot = kernels.srl_shot(
        index, *_shot(speed_m_s, angle_rad, density_kg_m3, COS_65), rho_ob, yield_strength_pa * TO_KSI
    )
    t_ob = outer_m * TO_CM + 3 * _blanket(blanket_kg_m2)[0] / rho_ob
    behind = (length * TO_CM for length in (inner_m, wall_m, first_gap_m, second_gap_m))
    return kernels.srl_plates(index, shot, t_ob, *behind) / TO_CM


def honeycomb(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    material: Material | str, front_m: float, core_m: float, rear_m: float,
    rear_material: Material | str | None = None, blanket_kg_m2: float = 0.0,
) -> float:  # fmt: skip
    """A sandwich panel: SRL with no third plate (Ryan and Christiansen 2009, equations 56 to 60)."""
    _check(front_m=front_m, core_m=core_m, rear_m=rear_m)
    sheets = Plate(_material(material), front_m), Plate(_material(rear_material or material), rear_m)
    variant, t_ob, rho_ob, t_b, sigma = inputs.face_sheets(*sheets)
    return srl(
        speed_m_s, angle_rad, density_kg_m3,
        outer_m=t_ob / TO_CM, first_gap_m=core_m, inner_m=t_b / TO_CM, second_gap_m=0.0, wall_m=0.0,
        yield_strength_pa=sigma / TO_KSI, outer_density_kg_m3=rho_ob / TO_G_CM3, blanket_kg_m2=blanket_kg_m2,
        variant=laws.SRL_VARIANTS[variant],
    )  # fmt: skip


def esa_general(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    coefficients: EsaEquation, wall_m: float, wall_density_kg_m3: float = 2700.0,
    bumper_m: float = 0.0, bumper_density_kg_m3: float = 2700.0, gap_m: float = 0.0,
) -> float:  # fmt: skip
    """The ESA parametric equation (Christiansen et al. 2009, equation 4-51). `bumper_m` is all bumpers together."""
    _check(wall_m=wall_m, wall_density_kg_m3=wall_density_kg_m3, bumper_density_kg_m3=bumper_density_kg_m3)
    _check(zero=not any(k and k.delta for k in (coefficients.low, coefficients.high)), bumper_m=bumper_m, gap_m=gap_m)
    plates = wall_m * TO_CM, wall_density_kg_m3 * TO_G_CM3, bumper_m * TO_CM, bumper_density_kg_m3 * TO_G_CM3
    terms = tuple(map(float, inputs.esa_inputs(coefficients, *plates, gap_m * TO_CM)))
    shot = _shot(speed_m_s, angle_rad, density_kg_m3, COS_85)
    return kernels.esa(*shot, terms[0], terms[1], terms[2:7], terms[7:]) / TO_CM


def esa_single(speed_m_s: float, angle_rad: float, density_kg_m3: float, *, wall_m: float, thin: bool = False) -> float:
    """The ESA form with its thick- or thin-plate coefficients for aluminium, which are not confirmed in a source."""
    coefficients = laws.ESA_THIN_PLATE if thin else laws.ESA_THICK_PLATE
    return esa_general(speed_m_s, angle_rad, density_kg_m3, coefficients=coefficients, wall_m=wall_m)


def esa_triple(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    bumper_m: float, bumper_density_kg_m3: float, gap_m: float, wall_m: float, yield_strength_pa: float,
) -> float:  # fmt: skip
    """The ESA form with its triple-wall coefficients (Christiansen et al. 2009, table 4-10)."""
    _check(yield_strength_pa=yield_strength_pa)
    return esa_general(
        speed_m_s, angle_rad, density_kg_m3, coefficients=laws.esa_triple_wall(yield_strength_pa),
        wall_m=wall_m, bumper_m=bumper_m, bumper_density_kg_m3=bumper_density_kg_m3, gap_m=gap_m,
    )  # fmt: skip


def stack(
    speed_m_s: float, angle_rad: float, density_kg_m3: float, *,
    material: Material | str, wall_m: float, ahead: Sequence[tuple[float, float, float]],
    failure_mode: FailureMode = "perforation",
) -> float:  # fmt: skip
    """Our rule for a plate behind any others: the best of every one-, two- and three-plate reduction, capped.

    `ahead` lists those plates, outermost first, as (thickness_m, density_kg_m3, gap_m to the wall's front).
    Adding a plate never lowers the result. It has been scored against shots for two plates only.
    """
    _, cos, _ = _shot(speed_m_s, angle_rad, density_kg_m3, 0.0)
    table = pack_walls([Wall((Plate(_material(material), wall_m),), failure_mode=failure_mode)])
    plates = line.new_plates(table, len(ahead) + 1)
    for row, (thickness_m, plate_density_kg_m3, gap_m) in enumerate(ahead):
        _check(thickness_m=thickness_m, plate_density_kg_m3=plate_density_kg_m3)
        _check(zero=True, gap_m=gap_m)
        plates[row] = thickness_m * TO_CM, thickness_m * plate_density_kg_m3 * TO_G_CM2, -gap_m * TO_CM / cos, 0.0
    shot = float(speed_m_s), cos, float(density_kg_m3)
    return line.line_diameter(table, 0, 0.0, False, 0.0, plates, len(ahead), *shot, 0.0)
