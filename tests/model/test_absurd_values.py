"""An absurd value for any key is an input error, or is harmless. It is never a fault of ours."""

import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

import spacerisk
from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.document import parse_document
from spacerisk.model.messages import problems_of
from spacerisk.names import join_key

MODELS = {
    "reliability": """
components:
  a: {failure_rate: 900 FIT, dormant_rate: 90 FIT, duty_cycle: 0.5, experience: {time: 9 yr, failures: 1}}
  b: {failure_probability: 0.01, wear: [{weibull: {scale: 20 yr, shape: 2}}, {normal: {mean: 15 yr, deviation: 2 yr}}]}
  c: {failure_rate: 10 FIT, wear: {lognormal: {median: 20 yr, sigma: 0.5}}}
blocks:
  pair: {unit: a, count: 3, need: 1, spares: standby, switch: 0.99, lost: 1, common_cause: {beta: 0.1}}
  all: {all: [pair, b, c]}
reliability: {top: all, horizon: 5 yr, update: {confidence: 0.6, band: 0.9}, disposal: {probability: 0.9}}
requirements: {limits: {reliability.survival: {min: 0.1}}}
""",
    "launch": """
launch:
  duration: 100 s
  confidence: 0.9
  modes:
    a: {equivalent_missions: 100, incidents: 1, from: 10 s, to: 50 s}
""",
    "impact": """
spacecraft: {mass: 100 kg}
phases: [{start: 2027-01-01, duration: 1 yr, orbit: {altitude: 600 km, inclination: 98 deg}}]
environment: {debris: none, meteoroids: grun, min_diameter: 100 um, compare: []}
materials: {own: {like: al-6061-t6, density: 2.7 g/cm3, yield_strength: 40 ksi, hardness: 95, sound_speed: 5 km/s}}
walls:
  w: {layers: [{blanket: 0.3 kg/m2}, {material: own, thickness: 1 mm}, {gap: 5 cm}, {material: own, thickness: 2 mm}]}
components:
  plate: {surface: {area: 1 m2, azimuth: 10 deg}, wall: w}
impact: {accuracy: 0.3, breakup_threshold: 40 J/g}
""",
    "disposal": """
spacecraft: {mass: 4 kg, cross_section: 0.1 m2, drag_coefficient: 2.2}
phases: [{start: 2027-01-01, duration: 10 d, orbit: {altitude: 300 km, inclination: 51 deg}}]
materials:
  own: {like: iron, specific_heat: 500 J/kg/K, heat_of_fusion: 270 J/g, melting_point: 1800 K, emissivity: 0.5}
components:
  ball: {shape: {sphere: {diameter: 5 cm}, at: [0.1 m, 0 m, 0 m]}, material: own, mass: 0.4 kg, pieces: 2}
disposal: {reentry_samples: 20, reflectivity: 1.2, breakup: {altitude: 78 km}}
""",
}
FREE = ("TheirResult", "Filing")  # figures and text that are only shown
EXPONENTS = (-300, -30, 30, 300)
_NUMBER = re.compile(r"[\d.]+( \S+)?")


def numbers(node, key=()):
    """The key and the unit of each number in a model."""
    if isinstance(node, dict | list):
        for name, item in node.items() if isinstance(node, dict) else enumerate(node):
            yield from numbers(item, (*key, name))
    elif not isinstance(node, bool) and (match := _NUMBER.fullmatch(str(node))):
        yield join_key(key), match[1] or ""


@cache
def written(name):
    return parse_document(MODELS[name], name).data | {"advice": False}


def outcome(name, key, unit, number):
    try:
        model = spacerisk.load(written(name), {key: f"{number:g}{unit}" if unit else number})
        return spacerisk.assess(model, threads=1).to_dict()
    except InputError as error:
        return error


@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=20)
@given(st.data())
def test_an_absurd_value_gives_a_result_or_an_input_error(name, data):
    key, unit = data.draw(st.sampled_from(list(numbers(written(name)))))
    number = data.draw(st.sampled_from((1, -1))) * 10.0 ** data.draw(st.sampled_from(EXPONENTS))

    found = outcome(name, key, unit, number)

    assert all(each.fix for each in found.problems) if isinstance(found, InputError) else "provenance" in found
    if unit and number > 1:
        assert key in str(found)


@pytest.mark.parametrize("name", MODELS)
def test_the_models_are_sound_until_they_are_changed(name):
    assert name in spacerisk.assess(spacerisk.load(written(name))).to_dict()


def sections(base=Section):
    for section in base.__subclasses__():
        yield section
        yield from sections(section)


def is_refused(section, key, value):
    try:
        section.model_validate({key: value})
    except ValidationError as error:
        return any(problem.key[:1] == (key,) for problem in problems_of(error, {key: value}))
    return False


def test_no_key_with_a_unit_or_a_number_takes_a_huge_value():
    spacerisk.load({})
    tried = 0
    for section in set(sections()):
        own = {section.model_fields[n].alias or n for n in vars(section).get("__annotations__", ()) if n[0] != "_"}
        schema = section.model_json_schema() if own and section.__name__ not in FREE else {}
        for key in own & schema.get("properties", {}).keys():
            for form in (entry := schema["properties"][key]).get("anyOf", [entry]):
                unit = form.get("x-units", "").partition(",")[0]
                if form.get("x-kind") != "unit" and (unit or form.get("type") in ("number", "integer")):
                    assert is_refused(section, key, f"1e290 {unit}" if unit else 10**290), (section, key)
                    tried += 1
    assert tried > 100
