"""The limit equations, compiled, in the units of their sources: cm, g/cm³, g/cm², km/s and ksi.

Symbols are the papers': v speed, c the cosine of the angle from the normal (already cut off), rho_p the particle's
density, t_b and t_w the bumper and rear wall, s the gap, sigma the rear wall's yield strength, m an areal density.
`limits/` has each equation's formula and source, and `equations.py` the checked functions in SI.
"""

import math

import numpy as np

from spacerisk.ballistics.laws import COS_65, JSC_MOD, REIMERDES
from spacerisk.compiled import helper, kernel

SRL_AL, SRL_CFRP, SRL_MLI = 0, 1, 2

# SRL steps at 45° and 65°. The margin keeps a rounded cosine of just those angles on the published side.
_SRL_STEP_45 = math.cos(math.radians(45)) - 1e-12
_SRL_STEP_65 = COS_65 + 1e-12


@kernel
def cbrt(x: float) -> float:
    """The cube root to 1e-14, faster than `pow`: a third of the exponent's bits, then Halley's method."""
    if not 1e-100 < x < 1e100:
        return x ** (1 / 3)
    root = float(np.int64(np.float64(x).view(np.int64) // 3 + 0x2A9F7893782DA1CE).view(np.float64))
    cube = root * root * root
    root *= (cube + 2 * x) / (2 * cube + x)
    cube = root * root * root
    return root * (cube + 2 * x) / (2 * cube + x)


@kernel
def high_share(v: float, v_low: float, v_high: float) -> float:
    """The weight of the high-speed branch: 0 up to `v_low`, 1 from `v_high`, and linear between."""
    if v >= v_high:
        return 1.0
    return 0.0 if v <= v_low else (v - v_low) / (v_high - v_low)


@kernel
def crater_scale(vn: float, rho_p: float, scale: float, dense: float) -> float:
    """The factor A of the crater depth A dⁿ; see `laws.Crater`."""
    a = scale * math.sqrt(rho_p) * cbrt(vn * vn)
    return a * (1.5 * rho_p / dense) ** (1 / 6) if rho_p >= dense else a


@kernel
def single_wall(vn: float, rho_p: float, t_w: float, scale: float, n: float, dense: float, m_mli: float) -> float:
    """The limit of one plate. `scale` includes the failure mode's factor; `m_mli` is a blanket on a metal."""
    d = (t_w / crater_scale(vn, rho_p, scale, dense)) ** (1 / n)
    return d + 2.2 * m_mli * rho_p**-0.47 * vn**-0.63 if m_mli > 0 else d


@kernel
def nno_low(vn: float, c: float, rho_p: float, t_b: float, t_w: float, sigma: float) -> float:
    """The low-speed limit of the New Non-Optimum (NNO) Whipple equation."""
    return ((t_w * math.sqrt(sigma / 40) + t_b) / (0.6 * c * math.sqrt(rho_p) * cbrt(vn * vn))) ** (18 / 19)


@kernel
def nno_high_cubed(vn: float, rho_p: float, cbrt_rho_b: float, s: float, t_w: float, sigma: float) -> float:
    """The cube of NNO's high-speed limit. It needs no root, so the stack rule can rule out a bumper cheaply."""
    return 3.918**3 * t_w * t_w * s * (sigma / 70) / (rho_p * cbrt_rho_b * vn * vn)


@kernel
def whipple_nno(
    v: float, c: float, rho_p: float, t_b: float, rho_b: float, s: float, t_w: float, sigma: float,
    m_mli: float, s_mli: float,
) -> float:  # fmt: skip
    vn, inside = v * c, m_mli > 0 and s_mli > 0
    vn_low = 2.0 if inside else 3.0
    share = high_share(vn, vn_low, 7.0)
    d = 0.0
    if share < 1:
        d += (1 - share) * nno_low(min(vn, vn_low), c, rho_p, t_b if inside else t_b + 3 * m_mli / rho_b, t_w, sigma)
    if share > 0:
        high = nno_high_cubed(max(vn, 7.0), rho_p, rho_b ** (1 / 3), s, t_w, sigma) ** (1 / 3)
        d += share * (high + 1.4 * m_mli * math.sqrt(s_mli / s))
    return d


@kernel
def whipple_ck2001(
    v: float, c: float, rho_p: float, t_b: float, rho_b: float, s: float, t_w: float, sigma: float,
    m_mli: float, s_mli: float, rho_w: float,
) -> float:  # fmt: skip
    inside = m_mli > 0 and s_mli > 0
    v_low, v_high = (2.0 if inside else 3.0) / c**1.5, 7 / c
    share = high_share(v, v_low, v_high)
    d = 0.0
    if share < 1:
        m_b = t_b * rho_b + (0.0 if inside else 3 * m_mli)
        stopping = 1.9 * (t_w * math.sqrt(sigma / 40) + 0.37 * m_b)
        d += (1 - share) * stopping / (c ** (11 / 6) * math.sqrt(rho_p) * min(v, v_low) ** (2 / 3))
    if share > 0:
        x = t_b / (t_w * t_w * s) ** (1 / 3)
        k_h = 7.451 * x + 0.411 if x < 0.126 else 1.35
        vn = max(v, v_high) * c
        high = k_h * math.sqrt(s) * ((t_w * rho_w / vn) ** 2 * sigma / 70 / rho_p) ** (1 / 3) / rho_b ** (1 / 9)
        d += share * (high + 1.4 * m_mli * math.sqrt(s_mli / s))
    return d


@helper
def _full_bumper(form: int, s_over_d: float, density_ratio: float) -> tuple[float, float]:
    """The t_b/d from which a bumper shatters the particle fully, and its slope d ln q / d ln d."""
    if form != JSC_MOD:
        return (0.20 if s_over_d >= 30 else 0.25) * (density_ratio if form == REIMERDES else 1.0), 0.0
    q = 0.30 - s_over_d / 300
    if 0.20 < q < 0.25:
        return q * density_ratio, (0.30 - q) / q
    return min(max(q, 0.20), 0.25) * density_ratio, 0.0


@helper
def _thin_bumper_high(
    form: int, vn: float, c: float, rho_p: float, t_b: float, rho_b: float, s: float, t_w: float, sigma: float, k: float
) -> float:
    """The root of d F(d)^⅔ = NNO's high-speed limit."""
    cbrt_rho_b = cbrt(rho_b)
    cubed = nno_high_cubed(vn, rho_p, cbrt_rho_b, s, t_w, sigma)
    d = cbrt(cubed)
    if t_b >= d * _full_bumper(form, s / d, rho_p / rho_b)[0]:
        return d

    # r = r0 d^(-4/9), and Reimerdes' exponent differs by a hair. With d = u¹⁸ the loop needs only products.
    speed = vn if form == JSC_MOD else 7.0
    shielded = 0.16 * (math.pi / 6) ** (1 / 3) * math.sqrt(cbrt_rho_b * rho_p * 70 / (sigma * s)) * cbrt(speed)
    if form == REIMERDES:
        r0, skew = k * 0.42 * (math.pi * rho_p / 6) ** 0.352 * rho_p ** (1 / 6) / shielded, 0.008
    else:
        r0, skew = 0.6 * c * math.sqrt(rho_p * 40 / sigma) / shielded, 0.0

    # Newton's method on ln(d^1.5 F), inside a bracket. q has a step, where only halving the bracket converges.
    target = math.sqrt(cubed)
    u = d ** (1 / 18)
    lower, upper = 0.0, u
    for iteration in range(80):
        u8 = ((u * u) ** 2) ** 2
        u9 = u8 * u
        d = u9 * u9
        r = r0 / u8 * (u**skew if skew else 1.0)
        q, q_slope = _full_bumper(form, s / d, rho_p / rho_b)
        fullness = t_b / (d * q)
        f, slope = 1.0, 27.0
        if fullness < 1 and r > 1:
            lack = 1 - fullness
            f += (r - 1) * lack * lack
            slope += lack * ((skew - 8) * r * lack + 36 * (r - 1) * fullness * (1 + q_slope)) / f
        excess = d * u9 * f / target
        if excess > 1:
            upper = u
        else:
            lower = u
        if abs(excess - 1) < 1e-10 or upper - lower < 1e-12 * upper:
            break
        u *= 1 - 2 * (excess - 1) / ((excess + 1) * slope)
        if not lower < u < upper or (iteration > 12 and lower > 0):
            u = (lower + upper) / 2
    return d


@kernel
def whipple_thin_bumper(
    form: int, v: float, c: float, rho_p: float, t_b: float, rho_b: float, s: float, t_w: float, sigma: float, k: float
) -> float:
    """The Reimerdes, JSC and modified JSC equations. `k` is Reimerdes' failure factor."""
    vn = v * c
    share, d = 1.0, 0.0
    if vn < 7:
        # In all three the low-speed limit is unit · Vn^(-12/19).
        if form == REIMERDES:
            unit = ((t_w / k + t_b) / (0.796 * 0.42 * rho_p**0.518)) ** (18 / 19)
            vn_low = 3.0
            for _ in range(60):
                before, vn_low = vn_low, 1.853 + 0.397 * (unit * vn_low ** (-12 / 19) / t_b) ** 0.565
                if abs(vn_low - before) < 1e-11:
                    break
        else:
            unit = nno_low(1.0, c, rho_p, t_b, t_w, sigma)
            # The test t_b/d >= 0.16 at the root, solved for t_b/unit.
            thick = t_b / unit >= 0.16 ** (23 / 19) / 1.436 ** (12 / 19)
            vn_low = 2.6 if thick else 1.436 ** (19 / 23) * (unit / t_b) ** (19 / 69)
        vn_low = min(vn_low, 6.5)
        share = high_share(vn, vn_low, 7.0)
        d = (1 - share) * unit * min(vn, vn_low) ** (-12 / 19)
    if share > 0:
        d += share * _thin_bumper_high(form, max(vn, 7.0), c, rho_p, t_b, rho_b, s, t_w, sigma, k)
    return d


@kernel
def fabric_shield(stuffed: bool, v: float, c: float, rho_p: float, low: float, high: float) -> float:
    """Stuffed Whipple and multi-shock shields. `low` and `high` hold all that depends on the shield alone."""
    v_low, v_high = (2.6 if stuffed else 2.4) / math.sqrt(c), 6.5 / c**0.75 if stuffed else 6.4 / c**0.25
    share = high_share(v, v_low, v_high)
    slow = low / (math.sqrt(rho_p) * (c * c * min(v, v_low)) ** (2 / 3))
    fast = high / ((rho_p * max(v, v_high)) ** (1 / 3) * (math.sqrt(c) if stuffed else c ** (1 / 3)))
    return (1 - share) * slow + share * fast


@kernel
def srl_shot(variant: int, v: float, c: float, rho_p: float, rho_ob: float, sigma: float) -> tuple[float, ...]:
    """The factors of SRL that no thickness or gap changes, shared by every split of a stack."""
    vn = v * c
    vn_low, vn_high = (3.0, 7.0) if variant == SRL_AL else (4.2, 8.4) if variant == SRL_CFRP else (4.0, 10.0)
    share = high_share(vn, vn_low, vn_high)
    c_delta = c * (math.sqrt(math.sqrt(c)) if variant != SRL_CFRP and _SRL_STEP_65 < c < _SRL_STEP_45 else cbrt(c))
    low, high = 0.0, 0.0
    if share < 1:
        low = 1 / (0.6 * c_delta * math.sqrt(rho_p) * cbrt((min(vn, vn_low) / c) ** 2))
    if share > 0:
        speed = 0.4 * max(vn, vn_high) / c
        high = share * 1.155 * cbrt(sigma / (70 * rho_p * cbrt(rho_ob) * speed * speed)) / c_delta
    return 1 - share, low, high, c_delta, math.sqrt(sigma / 40)


@kernel
def srl_plates(
    variant: int, shot: tuple[float, ...], t_ob: float, t_b: float, t_w: float, s1: float, s2: float
) -> float:
    """SRL for one set of plates. `t_ob` includes the credit for a blanket."""
    low_share, low, high, c_delta, strength = shot
    cfrp = variant == SRL_CFRP
    d = 0.0
    if low_share > 0:
        d += low_share * (((math.sqrt(t_w) + t_b) * strength / (1.1 if cfrp else 1.4) + t_ob) * low) ** (18 / 19)
    if high > 0:
        spacing = cbrt(s1 * (t_b + (1.0 if cfrp else 1.5) * t_w) ** 2)
        if s2 > 0:
            # ε = 2δ in every range of angle.
            spacing += cbrt(s2 * t_w * t_w) if cfrp else 0.1 * cbrt(s2 * s2 * t_w) / (c_delta * c_delta)
        d += high * spacing
    return d


@kernel
def cbrt_ceiling(x: float) -> float:
    """Never under the cube root, and within 0.2 % of it: Newton's method overshoots from any guess."""
    root = float(np.int64(np.float64(x).view(np.int64) // 3 + 0x2A9F7893782DA1CE).view(np.float64))
    return (2 * root + x / (root * root)) * 0.33333334


@helper
def srl_tangent(shot: tuple[float, ...], t_sheets: float, t_w: float) -> tuple[float, float, float, float]:
    """What `srl_ceiling` needs for every split of sheets `t_sheets` thick in all, by the aluminium equation.

    The low-speed branch is concave in the outer bumper's thickness, so its tangent at an even split lies above it.
    """
    low_share, low, high, c_delta, strength = shot
    level, slope = 0.0, 0.0
    if low_share > 0:
        middle = (math.sqrt(t_w) + t_sheets / 2) * strength / 1.4 + t_sheets / 2
        level = low_share * (middle * low) ** (18 / 19)
        slope = level * (18 / 19) * (1 - strength / 1.4) / middle
    return level * (1 + 1e-12) - slope * t_sheets / 2, slope, high, 0.1 * high / (c_delta * c_delta)


@helper
def srl_ceiling(tangent: tuple[float, ...], t_ob: float, t_b: float, t_w: float, s1: float, s2: float) -> float:
    """A close upper bound on `srl_plates` that takes no power, so that most splits of a stack need no more."""
    level, slope, first, second = tangent
    spaced = first * cbrt_ceiling(s1 * (t_b + 1.5 * t_w) ** 2) + second * cbrt_ceiling(s2 * s2 * t_w)
    return level + slope * t_ob + spaced


@helper
def _esa_branch(v: float, c: float, rho_p: float, branch: tuple[float, ...]) -> float:
    wall, lam, beta, gamma, xi = branch
    return math.exp((math.log(wall) - beta * math.log(rho_p) - gamma * math.log(v) - xi * math.log(c)) / lam)


@kernel
def esa(
    v: float, c: float, rho_p: float, vn_low: float, vn_high: float, low: tuple[float, ...], high: tuple[float, ...]
) -> float:
    """The ESA form. Each branch holds the shield's own factor, then lambda, beta, gamma and xi."""
    share, d = high_share(v * c, vn_low, vn_high), 0.0
    if share < 1:
        d += (1 - share) * _esa_branch(min(v, vn_low / c), c, rho_p, low)
    if share > 0:
        d += share * _esa_branch(max(v, vn_high / c), c, rho_p, high)
    return d
