"""Critical diameters along a shot line, for compiled callers: SI in and out, and no allocation.

`table` comes from `packed.pack_walls` and `w` is a wall's index in it. `plates` is scratch from `new_plates`, whose
first `n` rows are the sheets that the line has crossed. `thickness_m` is 0 for a shell, and a solid's own thickness
along its normal. `outward` reverses the layers. Nothing here checks an index.
"""

import math

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.ballistics import kernels, laws
from spacerisk.ballistics import packed as col
from spacerisk.ballistics.dispatch import choice_of, named_limit
from spacerisk.ballistics.kernels import SRL_AL
from spacerisk.ballistics.laws import COS_65, COS_85, JSC_MOD, TO_CM, TO_G_CM2, TO_G_CM3, TO_KM_S
from spacerisk.ballistics.limits.registry import STACK_RULE
from spacerisk.ballistics.scatter import BORROWED, FITTED
from spacerisk.compiled import helper, hot_loop, int64

# Why a shot is outside the tested range; `untested` gives their sum.
SPEED, ANGLE, SIZE, PARTICLE_DENSITY = 1, 2, 4, 8

# Columns of `plates`, in cm and g/cm²: thickness, areal mass, place along the ray, and the summed depth of walls.
THICKNESS, AREAL_DENSITY, ALONG, DEPTH = range(4)

# Walls nearer than 10 µm touch. Any gap at all earns a bumper's credit at low speed, so rounding must not make one.
_TOUCHING_CM = 1e-3

_NO_PLATES = np.empty((0, 4))
_CBRT_ALUMINIUM = 2.7 ** (1 / 3)
_WHIPPLE_SHOTS = col.envelope_row(laws.WHIPPLE_SHOTS)
_SRL_SHOTS = col.envelope_row(laws.SRL_SHOTS)
_TWO_PLATES = (FITTED["stack"].mu, FITTED["stack"].sigma)
_MORE_PLATES = (BORROWED.mu, BORROWED.sigma)


def new_plates(table: Floats, crossings: int) -> Floats:
    """A work array for the sheets that a shot line crosses, in up to `crossings` walls."""
    return np.empty((crossings * ((table.shape[2] - col.FIRST_SHEET) // 3), 4))


@helper
def add_wall(
    table: Floats, w: int, thickness_m: float, outward: bool, distance_m: float, plates: Floats, n: int
) -> int:
    """Append to `plates` the sheets of a wall that the line leaves at `distance_m`; return the new count."""
    side = 1 if outward else 0
    depth = plates[n - 1, DEPTH] if n else 0.0
    for sheet in range(int(table[w, side, col.SHEETS])):
        column = col.FIRST_SHEET + 3 * sheet
        solid = thickness_m > 0
        plates[n, THICKNESS] = thickness_m * table[w, side, col.SOLID] if solid else table[w, side, column]
        plates[n, AREAL_DENSITY] = (
            plates[n, THICKNESS] * table[w, side, col.DENSITY] if solid else table[w, side, column + 1]
        )
        plates[n, ALONG] = distance_m * TO_CM
        plates[n, DEPTH] = depth + table[w, side, column + 2]
        n += 1
    return n


@hot_loop
def own_diameter(
    choice: tuple[int, ...], table: Floats, w: int, speed_m_s: float, cos: float, density_kg_m3: float
) -> float:
    """The limit by the equation that the wall names, which `choice` stands for; see `dispatch.choice_of`."""
    p = table[w, 0, col.INPUTS :]
    inputs = p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8], p[9], p[10], p[11]
    return named_limit(choice, speed_m_s * TO_KM_S, cos, density_kg_m3 * TO_G_CM3, inputs) / TO_CM


@helper
def _sheet_ahead(
    table: Floats, w: int, side: int, along: float, cos: float, plates: Floats, n: int, i: int
) -> tuple[float, float, float]:
    """Thickness, areal mass and gap to the rear plate of the i-th sheet: the line's first, then the wall's own."""
    rear = table[w, side, col.REAR_DEPTH]
    if i < n:
        clear = (along - plates[i, ALONG]) * cos
        between = (clear if clear > _TOUCHING_CM else 0.0) + (plates[n - 1, DEPTH] - plates[i, DEPTH])
        return plates[i, THICKNESS], plates[i, AREAL_DENSITY], between + rear
    column = col.FIRST_SHEET + 3 * (i - n)
    return table[w, side, column], table[w, side, column + 1], max(0.0, rear - table[w, side, column + 2])


@helper
def _best_split(
    table: Floats, w: int, side: int, t_w: float, along: float, plates: Floats, n: int,
    cos: float, mass: float, shot: tuple[float, ...], best: float,
) -> float:  # fmt: skip
    """SRL for the best split of the sheets ahead into an outer and an inner bumper, or `best` if that is more."""
    count, sheets = n + int(table[w, side, col.AHEAD]), mass / 2.7
    tangent = kernels.srl_tangent(shot, sheets, t_w)
    _, first_mass, first_gap = _sheet_ahead(table, w, side, along, cos, plates, n, 0)
    # Work out the split with the highest ceiling, then the next, until no ceiling is above the best found.
    last = math.inf
    while True:
        outer, top, second, split = first_mass, 0.0, 0.0, (0.0, 0.0, 0.0)
        for j in range(1, count):
            t, m, gap = _sheet_ahead(table, w, side, along, cos, plates, n, j)
            t_ob, s1 = outer * (1 / 2.7), max(0.0, first_gap - gap - t)
            ceiling = kernels.srl_ceiling(tangent, t_ob, sheets - t_ob, t_w, s1, gap)
            if top < ceiling < last:
                top, second, split = ceiling, top, (t_ob, s1, gap)
            elif second < ceiling < last:
                second = ceiling
            outer += m
        if top <= best:
            return best
        best = max(best, kernels.srl_plates(int64(SRL_AL), shot, split[0], sheets - split[0], t_w, split[1], split[2]))
        if second <= best:
            return best
        last = top


@helper
def _stack_rule(
    table: Floats, w: int, side: int, t_w: float, along: float, plates: Floats, n: int,
    v: float, cos: float, rho_p: float, floor: float,
) -> float:  # fmt: skip
    """The best of every one-, two- and three-plate reduction, capped; or `floor` if that is more."""
    mass, heaviest = 0.0, 0.0
    for i in range(n + int(table[w, side, col.AHEAD])):
        m = plates[i, AREAL_DENSITY] if i < n else table[w, side, col.FIRST_SHEET + 3 * (i - n) + 1]
        mass, heaviest = mass + m, max(heaviest, m)
    best = floor
    if mass > 0 and table[w, side, col.STRENGTH] > 0:
        best = _best_spaced(table, w, side, t_w, along, plates, n, v, cos, rho_p, mass, heaviest, floor)

    vn, t_merged, allowance = v * max(cos, COS_85), t_w + mass / table[w, side, col.DENSITY], 10 * mass / rho_p
    scale, exponent = table[w, side, col.SCALE], table[w, side, col.EXPONENT]
    # One merged plate seldom decides. Its limit is x^(1/n) <= 1 + (x - 1) / n, which can be tried with no root.
    least_x = 1 + exponent * (best - 1)
    if (
        best <= allowance
        and exponent >= 1
        and t_merged**3 < (least_x * scale) ** 3 * rho_p * math.sqrt(rho_p) * vn * vn
    ):
        return best
    merged = kernels.single_wall(vn, rho_p, t_merged, scale, exponent, table[w, side, col.DENSE], 0.0)
    return max(min(max(best, merged), merged + allowance), floor)


@helper
def _best_spaced(
    table: Floats, w: int, side: int, t_w: float, along: float, plates: Floats, n: int,
    v: float, cos: float, rho_p: float, mass: float, most_mass: float, best: float,
) -> float:  # fmt: skip
    """The best two- or three-plate reduction, or `best` if that is more. `most_mass` is the heaviest sheet's."""
    count, sigma = n + int(table[w, side, col.AHEAD]), table[w, side, col.STRENGTH]
    t_w *= table[w, side, col.EQUIVALENT]
    c, core = max(cos, COS_65), table[w, side, col.CORE] > 0
    if count > 1 or core:
        shot = kernels.srl_shot(int64(SRL_AL), v, c, rho_p, 2.7, sigma)
        if count > 1:
            best = _best_split(table, w, side, t_w, along, plates, n, cos, mass, shot, best)
        if core:
            for j in range(count):
                _, m, gap = _sheet_ahead(table, w, side, along, cos, plates, n, j)
                if gap > 0:
                    best = max(best, kernels.srl_plates(int64(SRL_AL), shot, m / 2.7, t_w, 0.0, gap, 0.0))
            return best

    # A bumper's limit blends NNO's two branches, or less. Break-up starts between 2.6 and 6.5 km/s, which bounds the
    # high branch's share of the blend.
    vn = v * c
    least_share, most_share = kernels.high_share(vn, 6.5, 7.0), kernels.high_share(vn, 2.6, 7.0)
    cubed_per_cm = kernels.nno_high_cubed(max(vn, 7.0), rho_p, _CBRT_ALUMINIUM, 1.0, t_w, sigma)
    low = kernels.nno_low(min(vn, 2.6), c, rho_p, most_mass / 2.7, t_w, sigma) if vn < 7 else 0.0
    for i in range(count):
        _, m, gap = _sheet_ahead(table, w, side, along, cos, plates, n, i)
        high = kernels.cbrt_ceiling(cubed_per_cm * gap)
        if gap > 0 and low + (high - low) * (most_share if high > low else least_share) > best:
            limit = kernels.whipple_thin_bumper(int64(JSC_MOD), v, c, rho_p, m / 2.7, 2.7, gap, t_w, sigma, 0.0)
            best = max(best, limit)
    return best


@hot_loop
def stack_diameter(
    table: Floats, w: int, thickness_m: float, outward: bool, distance_m: float, plates: Floats, n: int,
    speed_m_s: float, cos: float, density_kg_m3: float, floor_m: float,
) -> float:  # fmt: skip
    """`line_diameter` for compiled callers, whose `floor_m` must hold the wall's `own_diameter` if it has one."""
    if n == 0 and table[w, 0, col.KERNEL] != STACK_RULE:
        return floor_m
    v, rho_p, floor, side = speed_m_s * TO_KM_S, density_kg_m3 * TO_G_CM3, floor_m * TO_CM, 1 if outward else 0
    t_w = thickness_m * table[w, side, col.SOLID] if thickness_m > 0 else table[w, side, col.THICKNESS]
    d = _stack_rule(table, w, side, t_w, distance_m * TO_CM, plates, n, v, cos, rho_p, floor)
    return max(d / TO_CM, floor_m) if d > floor else floor_m


def line_diameter(
    table: Floats, w: int, thickness_m: float, outward: bool, distance_m: float, plates: Floats, n: int,
    speed_m_s: float, cos: float, density_kg_m3: float, floor_m: float,
) -> float:  # fmt: skip
    """The critical diameter of a wall met at `distance_m` behind `n` sheets, and never less than `floor_m`.

    The wall's own equation sets it where nothing lies ahead, and is a floor to the stack rule where something does.
    The ray distance between two walls is the clear gap between them; each wall's own depth is added to it.
    """
    shot = float(speed_m_s), float(cos), float(density_kg_m3)
    if (index := int(table[w, 0, col.KERNEL])) != STACK_RULE:
        floor_m = max(floor_m, own_diameter(choice_of(index), table, w, *shot))
    return float(stack_diameter(table, w, thickness_m, outward, distance_m, plates, n, *shot, floor_m))


def wall_diameter(table: Floats, w: int, speed_m_s: float, cos: float, density_kg_m3: float) -> float:
    """The critical diameter of a wall with nothing ahead of it."""
    return line_diameter(table, w, 0.0, False, 0.0, _NO_PLATES, 0, speed_m_s, cos, density_kg_m3, 0.0)


@helper
def untested(
    table: Floats, w: int, n: int, speed_m_s: float, cos: float, density_kg_m3: float, diameter_m: float
) -> int:
    """The sum of SPEED, ANGLE, SIZE and PARTICLE_DENSITY for what lies outside the tested range; 0 if nothing does.

    Behind other sheets the range is that of the Whipple equations for two plates, and of SRL for more.
    """
    if n == 0:
        i = col.TESTED
        slow, fast, least_cos = table[w, 0, i], table[w, 0, i + 1], table[w, 0, i + 2]
        small, large, light, dense = table[w, 0, i + 3], table[w, 0, i + 4], table[w, 0, i + 5], table[w, 0, i + 6]
    else:
        two_plates = n + table[w, 0, col.AHEAD] == 1
        slow, fast, least_cos, small, large, light, dense = _WHIPPLE_SHOTS if two_plates else _SRL_SHOTS
    return (
        SPEED * (not slow <= speed_m_s <= fast)
        + ANGLE * (cos < least_cos)
        + SIZE * (not small <= diameter_m <= large)
        + PARTICLE_DENSITY * (not light <= density_kg_m3 <= dense)
    )


@helper
def scatter_factor(table: Floats, w: int, n: int, z: float) -> float:
    """The true limit over the predicted one, at the standard normal deviate `z`; see `scatter.py`."""
    if n == 0:
        return math.exp(table[w, 0, col.MU] + table[w, 0, col.SIGMA] * z)
    mu, sigma = _TWO_PLATES if n + table[w, 0, col.AHEAD] == 1 else _MORE_PLATES
    return math.exp(mu + sigma * z)


@helper
def areal_mass(table: Floats, w: int, thickness_m: float) -> float:
    """The wall's mass in kg/m²."""
    solid = thickness_m * table[w, 0, col.SOLID] * table[w, 0, col.DENSITY]
    return (solid if thickness_m > 0 else table[w, 0, col.MASS]) / TO_G_CM2


@helper
def damage_degree(table: Floats, w: int, diameter_m: float, critical_diameter_m: float) -> float:
    """The thickness that a particle would just perforate, over the wall's thickness.

    For one bare plate this is the crater law itself. Its use for a shielded wall is our choice.
    """
    return table[w, 0, col.PERFORATION] * (diameter_m / critical_diameter_m) ** table[w, 0, col.EXPONENT]


@helper
def diameter_at_degree(table: Floats, w: int, degree: float, critical_diameter_m: float) -> float:
    """The inverse of `damage_degree`."""
    return critical_diameter_m * (degree / table[w, 0, col.PERFORATION]) ** (1 / table[w, 0, col.EXPONENT])
