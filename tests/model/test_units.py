import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.files.units import _UNITS
from spacerisk.model.units import in_one_unit, parse_any_quantity, parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("5 m2", "m2", 5),
        ("5 m^2", "m2", 5),
        ("5 m²", "m2", 5),
        ("1.5e4 cm**2", "m2", 1.5),
        ("73 ksi", "Pa", 73 * 6.894757293e6),
        ("276 mpa", "Pa", 276e6),
        ("10 um", "m", 1e-5),
        ("10 µm", "m", 1e-5),
        ("2MM", "m", 0.002),
        ("40 mil", "m", 40 * 25.4e-6),
        ("1500 FIT", "1/s", 1500e-9 / 3600),
        ("2e-6/h", "1/s", 2e-6 / 3600),
        ("2e-6 per hour", "1/s", 2e-6 / 3600),
        ("2 %", "", 0.02),
        ("4 years", "s", 4 * 365.25 * 86400),
        ("97.8°", "rad", math.radians(97.8)),
        ("2,8 g/cm3", "kg/m3", 2800),
        ("1 kg·m⁻³", "kg/m3", 1),
        ("900 J/(kg K)", "J/kg/K", 900),
        ("10 people/km2", "1/m2", 1e-5),
        ("1 500 kg", "kg", 1500),
        ("20 °C", "K", 293.15),
        ("212 °F", "K", 373.15),
        ("660 Celsius", "K", 933.15),
        ("-40 deg F", "K", 233.15),
        ("900 J/(kg °C)", "J/kg/K", 900),
        ("900 J/kg K", "J/kg/K", 900),
        ("1 Btu/lb/°F", "J/kg/K", 4186.8 * 1055.056 / 1055.05585262),
        ("20 mN m", "Nm", 0.02),
        ("10 Nms", "kg m2/s", 10),
        ("50 NM", "m", 92600),
        ("2 KB", "bit", 16000),
        ("3 Mg/m3", "kg/m3", 3000),
        ("12 kn", "m/s", 12 * 1852 / 3600),
        ("5 kilogram / meter ** 3", "kg/m3", 5),
        ("660 C", "K", 933.15),
        ("1.5×10⁻³ m", "m", 1.5e-3),
        *((f"2 {unit}", "1/h", 2e-6) for unit in ("FPMH", "fpmh", "/10^6 h", "per 10⁶ hours", "failures/1e6 hr")),
        *((f"2 {unit}", "1/h", 2e-6) for unit in ("per million hours", "f/Mh", "x10^-6/h", "E-6/h", "10-6 h-1")),
        ("2 per 1,000,000 h", "1/h", 2e-6),
        ("2 %/1000 h", "1/h", 2e-5),
    ],
)
def test_units_as_engineers_write_them(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-9, abs=0)


def test_two_spellings_of_one_size_are_the_same_float():
    assert parse_quantity("100 um", "m") == parse_quantity("0.1 mm", "m") == 1e-4


@pytest.mark.parametrize(
    ("text", "unit", "says"),
    [
        (2, "m", "has no unit"),
        ("98", "rad", "has no unit"),
        ("5 %", "rad", "not a unit of"),
        ("5 deg", "", "not a unit of"),
        ("5 m", "m2", "not a unit of"),
        ("5 Mm", "m", "ambiguous"),
        ("5 MT", "kg", "ambiguous"),
        ("2.7 gr/cm3", "kg/m3", "'gr' is ambiguous"),
        ("5 hs", "s", "ambiguous"),
        ("5 da", "s", "ambiguous"),
        ("5 MBps", "bit/s", "ambiguous"),
        ("5 ds", "s", "not a unit"),
        ("5 pc", "m", "not a unit"),
        ("5 mts", "m", "not a unit"),
        ("2 /106 h", "1/s", "not a unit"),
        ("10² m", "m", "not a unit"),
        ("5 1000 m", "m", "not a unit"),
        ("30 dBm", "W", "logarithmic"),
        ("1,500 kg", "kg", "ambiguous"),
        ("1 m**9**9**9", "m", "not a unit"),
        ("1 m 20 cm", "m", "not a unit"),
        ("1e999 m", "m", "not a number"),
        (True, "", "not a quantity"),
    ],
)
def test_what_could_be_misread_is_refused(text, unit, says):
    with pytest.raises(InputError, match=says):
        parse_quantity(text, unit)


def test_values_come_in_the_first_ones_unit():
    assert in_one_unit(["1 mm", "0.3 cm"]) == ([1, 3], "mm")
    with pytest.raises(InputError, match="one kind"):
        in_one_unit(["1 mm", 3])


@given(st.text("0123456789.,e-+ /*^()%°mkgsCdB²", max_size=14))
def test_damaged_quantities_give_a_number_or_an_input_error(text):
    try:
        assert math.isfinite(parse_quantity("1" + text, "m"))
    except InputError as error:
        assert error.problems[0].fix


def test_temperatures_on_several_scales_share_one_unit():
    numbers, unit = in_one_unit(["20 °C", "373.15 K", "32 °F"])
    assert (numbers, unit) == (pytest.approx([20, 100, 0], abs=1e-9), "°C")


def test_every_listed_unit_has_the_size_that_pint_gives_it():
    import pint

    registry = pint.UnitRegistry()
    # Names that pint lacks or gives another meaning, such as an angle for mil, are tested above.
    ours = {"mil", "NM", "AU", "kilo", "kb", "Kb", "Mb", "Gb", "Tb", "Pb", "Nm", "Ns", "Nms", "g0", "rads", "°R", "°"}
    ours |= {"px", "cycle", "acre", "mn", "gms", "kmh", "an", "ans", "KB", "1", "dimensionless", "Ws", "decade"}
    compared = 0
    for symbols, words, _, _, prefixes in _UNITS:
        plain = [name for name in symbols.split() if name not in ours]
        for name in {*plain, *words.split(), *(p + s for p in prefixes.split() for s in plain)} - ours:
            if name in registry:
                peer = registry.Quantity(3.0, registry.get_name(name)).to_base_units()
                kind = " ".join(n if power == 1 else f"{n}^{power:g}" for n, power in sorted(peer.unit_items()))
                assert parse_any_quantity(f"3 {name}") == (pytest.approx(peer.magnitude, rel=1e-12, abs=0), kind), name
                compared += 1
    assert compared > 300


@pytest.mark.parametrize(
    ("written", "unit", "size"),
    [
        *((name, "m2", 0.3048**2) for name in ("sq_ft", "sq ft", "square_foot", "square feet")),
        ("lb/cu_in", "kg/m3", 0.45359237 / 0.0254**3),
        ("grams per cubic centimeter", "kg/m3", 1000),
        ("per sq. km", "/m2", 1e-6),
        ("kilometer_per_hour", "m/s", 1 / 3.6),
        ('"', "m", 0.0254),
        ("khour", "h", 1000),
        ("sidereal_day", "s", 86_164.09),
        ("mdeg", "deg", 1e-3),
        ("Mbaud", "bit/s", 1e6),
        *((name, "J/(kg K)", 1) for name in ("J/kgK", "J/kg-K", "J/kg/delta_degC")),
    ],
)
def test_a_unit_in_words_or_in_a_datasheets_shorthand(written, unit, size):
    assert parse_quantity(f"2 {written}", unit) == pytest.approx(2 * size, rel=1e-6)
