"""The units that a user may write, and expressions made of them.

The list is chosen, since a full one turns slips into units: `gr` into grains, `hs` into hectoseconds.
"""

import math
import re
import unicodedata
from collections import Counter
from functools import cache, lru_cache
from typing import NamedTuple

from spacerisk.errors import InputError


class Unit(NamedTuple):
    """`factor` is the size in SI base units, and `kind` those as text: "kilogram meter^-3", or "" for a number.

    Radians and bits count as base units, so that "5 %" is no angle. `zero` is where a scale of temperature starts.
    """

    factor: float
    kind: str
    zero: float = 0.0


# fmt: off
_PREFIXES = {
    "p": ("pico", 1e-12), "n": ("nano", 1e-9), "u": ("micro", 1e-6), "μ": ("micro", 1e-6), "m": ("milli", 1e-3),
    "c": ("centi", 1e-2), "d": ("deci", 0.1), "da": ("deca", 10.0), "h": ("hecto", 1e2), "k": ("kilo", 1e3),
    "M": ("mega", 1e6), "G": ("giga", 1e9), "T": ("tera", 1e12), "P": ("peta", 1e15),
    "Ki": ("kibi", 2.0**10), "Mi": ("mebi", 2.0**20), "Gi": ("gibi", 2.0**30), "Ti": ("tebi", 2.0**40),
}
# fmt: on
_BASE_UNITS = ("meter", "kilogram", "second", "kelvin", "ampere", "radian", "bit", "mole", "cycle", "pixel", "count")
_DATA = "k M G T P Ki Mi Gi Ti"
_POUND_KG, _GRAVITY_M_S2 = 0.45359237, 9.80665

# Symbols, words (which take a plural, and a prefix in full), size, the units of that size, the symbols' prefixes.
_UNITS: tuple[tuple[str, str, float, str, str], ...] = (
    ("m", "meter metre", 1, "meter", "p n u μ m c d k"),
    ("", "micron", 1e-6, "m", ""),
    ("Å", "angstrom", 1e-10, "m", ""),
    ("in inches", "inch", 0.0254, "m", ""),
    ("", "mil thou", 25.4e-6, "m", ""),
    ("ft feet", "foot", 0.3048, "m", "k"),
    ("yd", "yard", 0.9144, "m", ""),
    ("mi", "mile", 1609.344, "m", ""),
    ("NM nmi", "nautical_mile", 1852, "m", ""),
    ("au AU", "astronomical_unit", 149_597_870_700, "m", ""),
    ("sqm", "", 1, "m2", ""),
    ("ha", "hectare", 1e4, "m2", ""),
    ("", "acre", 43_560, "ft2", ""),
    ("L l", "liter litre", 1e-3, "m3", "u μ m c d"),
    ("cc", "", 1e-6, "m3", ""),
    ("gal", "gallon", 231, "in3", ""),
    ("g", "gram gramme", 1e-3, "kilogram", "p n u μ m k M"),
    ("gm gms", "", 1, "g", ""),
    ("kgs", "kilo", 1, "kg", ""),
    ("t", "tonne metric_ton", 1e3, "kg", ""),
    ("lb lbs lbm", "pound", _POUND_KG, "kg", ""),
    ("", "short_ton", 2000, "lb", ""),
    ("", "long_ton", 2240, "lb", ""),
    ("oz", "ounce", _POUND_KG / 16, "kg", ""),
    ("", "slug", _POUND_KG * _GRAVITY_M_S2 / 0.3048, "kg", ""),
    ("s", "second sec", 1, "second", "n u μ m k"),
    ("msec", "", 1, "ms", ""),
    ("mn", "minute min", 60, "s", ""),
    ("h hr hrs hour hours", "hour", 3600, "s", "k M G"),
    ("d", "day", 86_400, "s", ""),
    ("", "week wk", 7, "d", ""),
    ("", "fortnight", 14, "d", ""),
    ("yr yrs y a an ans", "year julian_year annum", 365.25, "d", ""),
    ("", "common_year", 365, "d", ""),
    ("", "gregorian_year", 365.2425, "d", ""),
    ("", "tropical_year", 365.242190402, "d", ""),
    ("", "sidereal_year", 365.256363004, "d", ""),
    ("", "sidereal_day", 1 / 1.002737909350795, "d", ""),
    ("", "decade", 10, "yr", ""),
    ("kyr millennia", "millennium", 1e3, "yr", ""),
    ("Myr", "", 1e6, "yr", ""),
    ("centuries", "century", 100, "yr", ""),
    ("", "month mo", 1 / 12, "yr", ""),
    ("Hz hertz", "hertz", 1, "/s", "m k M G"),
    ("FIT FITs", "", 1e-9, "/h", ""),
    ("FPMH", "", 1e-6, "/h", ""),
    ("FPBH", "", 1e-9, "/h", ""),
    ("kt kts kn", "knot", 1, "NM/h", ""),
    ("kph kmh", "", 1, "km/h", ""),
    ("mph", "", 1, "mi/h", ""),
    ("mps", "", 1, "m/s", ""),
    ("kps", "", 1, "km/s", ""),
    ("fps", "", 1, "ft/s", ""),
    ("g0 g_0", "standard_gravity", _GRAVITY_M_S2, "m/s2", ""),
    ("rad rads", "radian", 1, "radian", "u μ m k M"),
    ("°", "degree deg arcdeg angular_degree", math.pi / 180, "rad", ""),
    ("mdeg", "", 1e-3, "deg", ""),
    ("", "arcminute arcmin arc_minute", 1 / 60, "deg", ""),
    ("", "arcsecond arcsec arc_second", 1 / 3600, "deg", ""),
    ("mas", "", 1e-3, "arcsec", ""),
    ("", "gradian grad gon", 0.9, "deg", ""),
    ("", "revolution rev turn", 2 * math.pi, "rad", ""),
    ("rpm", "", 1, "rev/min", ""),
    ("rps", "", 1, "rev/s", ""),
    ("sr", "steradian", 1, "rad2", ""),
    ("N", "newton", 1, "kg m/s2", "u μ m c da k M"),
    ("lbf", "force_pound pound_force", _POUND_KG * _GRAVITY_M_S2, "N", "k"),
    ("kgf", "force_kilogram kilogram_force", _GRAVITY_M_S2, "N", ""),
    ("tf", "", 1e3, "kgf", ""),
    ("gf", "", 1e-3, "kgf", ""),
    ("", "kip", 1e3, "lbf", ""),
    ("dyn", "dyne", 1e-5, "N", ""),
    ("Nm", "", 1, "N m", "u μ m k"),
    ("Ns", "", 1, "N s", "u μ m k M"),
    ("Nms", "", 1, "N m s", "m"),
    ("Pa", "pascal", 1, "N/m2", "h k M G"),
    ("bar", "bar", 1e5, "Pa", "m k M"),
    ("atm", "atmosphere", 101_325, "Pa", ""),
    ("Torr torr", "", 101_325 / 760, "Pa", "m"),
    ("mmHg", "", 13.5951 * _GRAVITY_M_S2, "Pa", ""),
    ("inHg", "", 25.4, "mmHg", ""),
    ("psf", "", 1, "lbf/ft2", ""),
    ("psi", "pound_force_per_square_inch", 1, "lbf/in2", "k M"),
    ("ksi", "kip_per_square_inch", 1e3, "psi", ""),
    ("Msi", "", 1e6, "psi", ""),
    ("J", "joule", 1, "N m", "m k M G"),
    ("ft_lb", "foot_pound", 1, "ft lbf", ""),
    ("", "erg", 1e-7, "J", ""),
    ("cal", "calorie", 4.184, "J", "k"),
    ("Btu BTU", "british_thermal_unit", 1055.056, "J", ""),
    ("eV", "electron_volt", 1.602176634e-19, "J", "k M G"),
    ("W", "watt", 1, "J/s", "u μ m k M G"),
    ("hp", "horsepower", 550, "ft lbf/s", ""),
    ("Wh Whr", "watt_hour watthour", 1, "W h", "m k M G"),
    ("Ws", "watt_second", 1, "W s", "k"),
    ("A", "ampere amp", 1, "ampere", "u μ m k"),
    ("Ah Ahr", "ampere_hour", 1, "A h", "m k"),
    ("C", "coulomb", 1, "A s", "k"),
    ("V", "volt", 1, "W/A", "m k"),
    ("VA", "volt_ampere", 1, "W", "k"),
    ("Ω", "ohm", 1, "V/A", "m k M"),
    ("T", "tesla", 1, "V s/m2", "n u μ m"),
    ("Gy", "gray", 1, "J/kg", "m k"),
    ("Sv", "sievert", 1, "J/kg", "u μ m"),
    ("K", "kelvin", 1, "kelvin", "m"),
    ("°K degK delta_degC", "", 1, "K", ""),
    ("°C degC", "celsius degree_Celsius delta_degree_Celsius", 1, "K", ""),
    ("°F degF", "fahrenheit degree_Fahrenheit delta_degree_Fahrenheit", 5 / 9, "K", ""),
    ("°R degR", "rankine degree_Rankine", 5 / 9, "K", ""),
    ("mol", "mole", 1, "mole", "m k"),
    ("bit bits", "bit", 1, "bit", _DATA),
    ("kb Kb", "", 1, "kbit", ""),
    ("Mb", "", 1, "Mbit", ""),
    ("Gb", "", 1, "Gbit", ""),
    ("Tb", "", 1, "Tbit", ""),
    ("Pb", "", 1, "Pbit", ""),
    ("B byte bytes", "byte octet", 8, "bit", _DATA),
    ("KB", "", 1, "kB", ""),
    ("bps Bd baud", "baud", 1, "bit/s", "k M G T"),
    ("", "cycle", 1, "cycle", ""),
    ("px pixel pixels", "pixel", 1, "pixel", "k M G"),
    ("", "count", 1, "count", ""),
    ("%", "percent", 1e-2, "", ""),
    ("‰", "permille", 1e-3, "", ""),
    ("ppm", "", 1e-6, "", ""),
    ("ppb", "", 1e-9, "", ""),
    ("1 people dimensionless", "person inhabitant failure", 1, "", ""),
)
_ZEROS_K = {
    **dict.fromkeys(("°C", "degC", "celsius", "degree_Celsius"), 273.15),
    **dict.fromkeys(("°F", "degF", "fahrenheit", "degree_Fahrenheit"), 459.67 * 5 / 9),
}
_AMBIGUOUS = {
    **dict.fromkeys(("ton", "tons", "mt", "Mt", "MT", "MG"), "kg or t"),
    **dict.fromkeys(("gr", "grs", "Gr", "GR"), "g for grams"),
    **dict.fromkeys(("Bps", "kBps", "KBps", "MBps", "GBps", "KBPS", "MBPS", "GBPS"), "MB/s, Mbit/s or the like"),
    **dict.fromkeys(("mb", "gb"), "Mbit, MB, Gbit or GB"),
    "Mm": "mm or km",
    "Ms": "ms or s",
    "mPa": "MPa or Pa",
    "hs": "h for hours",
    "da": "d for days",
}
_SCALE_WORDS = {"thousand": 1e3, "million": 1e6, "billion": 1e9}
_SCALE = re.compile(
    r"\s*[x×*·]?\s*(?:(?:10 ?(?:\^|\*\*|(?=-)) ?|1?e(?=[+-]?\d))(?P<power>[+-]?\d\d?)(?!\d)"
    r"|(?P<word>thousand|million|billion)(?:s(?: of)?)?\b|(?P<digits>1(?:[, ]?000){1,3})(?!\d))",
    re.IGNORECASE,
)
_FACTOR = re.compile(
    r"\s*(?:(/|(?i:per)\b)|[*·⋅.]|(\()|(\))"
    r"|(°[CFKR]?|%|‰|1(?!\d)|g_?0|[^\W\d]+)(?:(?: ?(?:\^|\*\*))?\s?([+-]?\d)(?!\d))?)"
)
_POWER_IN_WORDS = re.compile(r"(?<![^\s/(])(square|sq\.?|cubic|cu\.?)[ _]([^\W\d_]+)(?![\w^])", re.IGNORECASE)
_RAISED = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")


def plain_text(text: str) -> str:
    """Text with ordinary spaces and signs. A raised number follows a caret, so that 10² does not become 102."""
    if not text.isascii():
        text = _RAISED.sub(r"^\g<0>", text.replace("º", "°"))  # an ordinal sign is typed for degrees
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return " ".join(text.split())


@lru_cache(maxsize=1024)
def find_unit(written: str, loosely: bool = False) -> Unit | None:
    """The unit that an expression such as "kg/m3" or "per 10^6 h" means; None if it is none.

    Read `loosely`, letter case is free, and all that follows a slash divides, as in J/kg K.
    Raises `InputError` for a name that has two meanings in common use.
    """
    try:
        unit = _expression(_in_symbols(written), _names(loosely), loosely)
    except (LookupError, ArithmeticError):
        return None
    return unit if 0 < unit.factor < math.inf else None


def is_unit(text: str, *, like: str | None = None) -> bool:
    """Whether the text is a unit in any letter case and, with `like`, one of the same kind as that."""
    if not 0 < len(text) < 60 or text[0] in "023456789" or text.isdecimal():
        return False
    try:
        found = [unit for loosely in (False, True) if (unit := find_unit(plain_text(text), loosely))]
    except InputError:
        return like is None
    wanted = None if like is None else find_unit(like)
    return any(wanted is None or unit.kind == wanted.kind for unit in found)


def _in_symbols(written: str) -> str:
    """An expression with "square", "cubic" and the like as powers and signs."""
    written = re.sub("^[fF](?=/)", "1", written).replace("_per_", "/").replace('"', "in")
    written = _POWER_IN_WORDS.sub(lambda match: f"{match[2]}^{2 if match[1][0] in 'sS' else 3}", written)
    return re.sub(r"/ ?(kg|g)-?K$", r"/(\1 K)", written)


def _expression(written: str, names: dict[str, Unit], loosely: bool) -> Unit:
    factor, powers = 1.0, Counter[str]()
    signs, divide, position = [1], False, 0
    while position < len(written):
        sign = signs[-1] * (-1 if divide else 1)
        # A power of ten belongs to the unit after it: per 10^6 h.
        if (scale := _SCALE.match(written, position)) and (divide or not scale["digits"]):
            factor, position = factor * _scale(scale) ** sign, scale.end()
            continue
        if (match := _FACTOR.match(written, position)) is None or (match[3] and len(signs) == 1):
            raise LookupError(written)
        position = match.end()
        if match[2]:
            signs.append(sign)
        elif match[3]:
            signs.pop()
        elif match[4]:
            if match[4] == "1" and not written[position:].lstrip().startswith("/"):
                raise LookupError(written)
            unit, power = _named(match[4], names, loosely), sign * int(match[5] or 1)
            if match[0] == written and not match[5]:
                return unit
            factor *= unit.factor**power
            for base, _, exponent in (each.partition("^") for each in unit.kind.split()):
                powers[base] += power * int(exponent or 1)
        divide = bool(match[1]) or (loosely and divide and not match[2])
    if written.lower().endswith(("/", "per")) or len(signs) > 1:
        raise LookupError(written)
    return Unit(factor, " ".join(name if n == 1 else f"{name}^{n}" for name, n in sorted(powers.items()) if n))


def _scale(match: re.Match[str]) -> float:
    if match["power"]:
        return float(f"1e{match['power']}")
    return _SCALE_WORDS[match["word"].lower()] if match["word"] else float(re.sub("[, ]", "", match["digits"]))


def _named(name: str, names: dict[str, Unit], loosely: bool) -> Unit:
    if name in _AMBIGUOUS:
        raise InputError(f"the unit '{name}' is ambiguous", fix=f"Use {_AMBIGUOUS[name]}.")
    if name.lower() in ("db", "dbm", "dbw", "dbi", "decibel", "decibels"):
        raise InputError(f"the unit '{name}' is logarithmic", fix="Give the plain value, such as a power in W.")
    return names[name.lower() if loosely else name]


@cache
def _names(loosely: bool) -> dict[str, Unit]:
    """Each unit by name. Loosely, by its name in lower case, where that cannot mix up milli and mega."""
    if loosely:
        exact, alike = _names(False), dict[str, set[Unit]]()
        for name, unit in exact.items():
            alike.setdefault(name.lower(), set()).add(unit)
        lowered = {name: units.pop() for name, units in alike.items() if len(units) == 1}
        return lowered | {name: unit for name, unit in exact.items() if name.islower()} | {"c": exact["°C"]}
    names = {name: Unit(1.0, name) for name in _BASE_UNITS}
    for symbols, words, size, of, prefixes in _UNITS:
        factor, kind, _ = _expression(of, names, False)
        factor *= size
        for word in words.split():
            for prefix, scale in (*_PREFIXES.values(), ("", 1.0)):
                unit = Unit(factor * scale, kind, _ZEROS_K.get(prefix + word, 0.0))
                names[prefix + word] = names[f"{prefix}{word}s"] = unit
        for symbol in symbols.split():
            names[symbol] = Unit(factor, kind, _ZEROS_K.get(symbol, 0.0))
            names |= {each + symbol: Unit(factor * _PREFIXES[each][1], kind) for each in prefixes.split()}
    return names
