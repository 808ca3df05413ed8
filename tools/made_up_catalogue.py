"""Made-up element sets, for the tests and the benchmark."""

import numpy as np


def _with_checksum(line):
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


def tle(number=25544, inclination=51.6456, revolutions=15.50423251, eccentricity=7.838e-4, launch="98067A"):
    first = f"1 {number:05d}U {launch:8} 26245.37751584  .00005086  00000-0  95610-4 0  999"
    digits = f"{eccentricity:.7f}"[2:]
    second = f"2 {number:05d} {inclination:8.4f} 338.3819 {digits} 357.7936  82.3036 {revolutions:11.8f}18723"
    return f"{_with_checksum(first)}\n{_with_checksum(second)}\n"


def catalogue_3le(count, seed=0):
    """Low orbits: half fragments, a quarter rocket bodies and a quarter young payloads."""
    random = np.random.default_rng(seed)
    names = ("OLD DEB", "OLD DEB", "STAGE R/B", "SAT")
    orbits = zip(
        random.uniform(0, 110, count), random.uniform(12, 15, count), random.uniform(0, 0.02, count), strict=True
    )
    return "".join(f"0 {names[k % 4]}\n{tle(k + 1, *orbit, launch='24001A')}" for k, orbit in enumerate(orbits))
