import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.disposal.material_names import match_material
from spacerisk.disposal.materials import library_material, material_names
from spacerisk.disposal.release import RELEASE_TEMPERATURE_K


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Aluminum (generic)", "al-generic"),
        ("drama-AA7075", "al-7075-t6"),
        ("Water", "water"),
        ("PTFE", "teflon"),
        ("FR-4", "fibreglass"),
        ("Ti6Al4V", "ti-6al-4v"),
        ("KAPTON", "polyimide"),
        ("Aluminium oxide", "alumina"),
    ],
)
def test_another_name_of_a_material_needs_no_warning(written, name):
    assert match_material(written) == (name, "")


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Aluminium", "al-generic"),
        ("Steel", "stainless-steel"),
        ("Titanium", "ti-generic"),
        ("Titanium Grade 2", "ti-generic"),
        ("Ti Gr5", "ti-6al-4v"),
        ("Al 7075-T7351, anodised", "al-7075-t6"),
        ("6061-T6 Aluminum", "al-6061-t6"),
        ("EN AW-6082", "al-6061-t6"),
        ("SS316L", "steel-316"),
        ("316L", "steel-316"),
        ("304 Stainless Steel", "steel-304"),
        ("17-4 PH stainless", "steel-17-4-ph"),
        ("18-8 stainless", "stainless-steel"),
        ("Copper wire", "copper"),
        ("Teflon (PTFE)", "teflon"),
        ("MLI", "polyimide"),
        ("drama-Bat-Li", "steel-316"),
    ],
)
def test_the_nearest_material_comes_with_a_warning_that_names_both(written, name):
    found = match_material(written)

    assert found.name == name
    assert written in found.warning and name in found.warning


@pytest.mark.parametrize(
    "written", ["Aluminium nitride", "Silicon nitride", "Al / Tungsten", "Steel and copper", "various", "TBD", "", "12"]
)
def test_a_mixture_or_another_substance_is_not_guessed_at(written):
    assert match_material(written) is None


def test_every_material_of_das_and_drama_can_be_flown(shared):
    rows = csv.DictReader((shared / "data/reentry/materials.csv").read_text(encoding="utf-8").splitlines())
    names = [row[column] for row in rows if row["das_index"] != "-1" for column in ("name", "nearest_drama_name")]

    assert len(names) > 160
    for name in filter(None, names):
        assert library_material(name).melting_point_k > RELEASE_TEMPERATURE_K, name


@given(st.lists(st.sampled_from([*material_names(), "T6", "7075", "(", "/", "alloy", "²", "٣"]), max_size=4))
def test_any_name_gives_a_built_in_material_or_none(words):
    found = match_material(" ".join(words))

    assert found is None or found.name in material_names()
