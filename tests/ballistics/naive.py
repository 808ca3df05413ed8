"""The thin-bumper equations and the stack rule as printed: bisection, no algebra and no pruning. Units: cm, g, km/s."""

import math


def _blend(vn, vn_low, vn_high, low, high):
    if vn <= vn_low:
        return low(vn)
    if vn >= vn_high:
        return high(vn)
    return low(vn_low) + (high(vn_high) - low(vn_low)) * (vn - vn_low) / (vn_high - vn_low)


def thin_bumper(form, v, theta, rho_p, t_b, rho_b, s, t_w, sigma, k=1.8):
    c = math.cos(math.radians(min(theta, 65)))

    def low(vn):
        if form == "reimerdes":
            return ((t_w / k + t_b) / (0.796 * 0.42 * rho_p**0.518 * vn ** (2 / 3))) ** (18 / 19)
        return ((t_w * (sigma / 40) ** 0.5 + t_b) / (0.6 * c ** (5 / 3) * rho_p**0.5 * (vn / c) ** (2 / 3))) ** (
            18 / 19
        )

    def high(vn):
        def derating(d):
            u = vn if form == "jsc_mod" else 7
            m_p = math.pi * rho_p * d**3 / 6
            shielded = 0.16 * d**0.5 * (rho_p * rho_b) ** (1 / 6) * m_p ** (1 / 3) * u * (70 / sigma / s) ** 0.5
            q = 0.2 if s / d >= 30 else 0.25
            bare = 0.6 * d ** (19 / 18) * c * rho_p**0.5 * u ** (2 / 3) * (40 / sigma) ** 0.5
            if form == "reimerdes":
                bare, q = k * 0.42 * m_p**0.352 * rho_p ** (1 / 6) * u ** (2 / 3), q * rho_p / rho_b
            if form == "jsc_mod":
                q = min(max(0.3 - s / (300 * d), 0.2), 0.25) * rho_p / rho_b
            return 1 + (max(1, bare / shielded) - 1) * max(0, 1 - t_b / d / q) ** 2

        nno = 3.918 * (t_w**2 * s * sigma / 70 / rho_p / vn**2) ** (1 / 3) / rho_b ** (1 / 9)
        below, above = 0, nno
        for _ in range(60):
            d = (below + above) / 2
            below, above = (below, d) if d * derating(d) ** (2 / 3) > nno else (d, above)
        return d

    vn_low = 3
    for _ in range(60):
        ratio = t_b / low(vn_low)
        vn_low = 1.853 + 0.397 * ratio**-0.565 if form == "reimerdes" else 1.436 * ratio ** (-1 / 3)
    if form != "reimerdes" and t_b / low(vn_low) >= 0.16:
        vn_low = 2.6
    return _blend(v * c, min(vn_low, 6.5), 7, low, high)


def srl(v, theta, rho_p, t_ob, t_b, t_w, s1, s2, sigma):
    theta = min(theta, 65)
    c = math.cos(math.radians(theta))
    delta, epsilon = (5 / 4, 5 / 2) if 45 < theta < 65 else (4 / 3, 8 / 3)

    def low(vn):
        stopping = (t_w**0.5 + t_b) * (sigma / 40) ** 0.5 / 1.4 + t_ob
        return (stopping / (0.6 * c**delta * rho_p**0.5 * (vn / c) ** (2 / 3))) ** (18 / 19)

    def high(vn):
        spacing = s1 ** (1 / 3) * (t_b + 1.5 * t_w) ** (2 / 3) + 0.1 * s2 ** (2 / 3) * t_w ** (1 / 3) * c**-epsilon
        shot = (0.4 * vn / c) ** (2 / 3) * rho_p ** (1 / 3) * 2.7 ** (1 / 9) * c**delta
        return 1.155 * spacing * (sigma / 70) ** (1 / 3) / shot

    return _blend(v * c, 3, 7, low, high)


def stack(v, theta, rho_p, t_w, ahead, core=False):
    """A wall of 6061-T6 behind plates (thickness, density, gap)."""
    mass = sum(t * rho for t, rho, _ in ahead)
    e = [t * rho / 2.7 for t, rho, _ in ahead]
    vn = v * math.cos(math.radians(min(theta, 85)))
    a = 5.24 * 95**-0.25 * (rho_p / 2.7) ** (1 / 2 if rho_p / 2.7 < 1.5 else 2 / 3) * (vn / 5.05) ** (2 / 3)
    merged = ((t_w + mass / 2.7) / (1.8 * a)) ** (18 / 19)
    candidates = [merged]
    for j, (t, _, gap) in enumerate(ahead):
        if gap > 0 and core:
            candidates.append(srl(v, theta, rho_p, e[j], t_w, 0, gap, 0, 40))
        elif gap > 0:
            candidates.append(thin_bumper("jsc_mod", v, theta, rho_p, e[j], 2.7, gap, t_w, 40))
        if j:
            candidates.append(srl(v, theta, rho_p, sum(e[:j]), sum(e[j:]), t_w, max(0, ahead[0][2] - gap - t), gap, 40))
    return min(max(candidates), merged + 10 * mass / rho_p)
