"""The right values of the reference cases for flux files, fault trees, rasters, trajectories and linked STEP files."""

import tomllib
from fnmatch import fnmatch
from functools import reduce

import pytest

import spacerisk

CASES = {
    "saved-files": (
        "master-c",
        "master-r",
        "master-d",
        "master-elsewhere",
        "unit-fit",
        "unit-years",
        "xfta-root",
        "padded",
    ),
    "exports": (
        "grid-plain",
        "grid-scaled",
        "grid-masked",
        "grid-lzw",
        "grid-float-predictor",
        "grid-zstd",
        "simulator",
        "bus-and-wing",
        "all-linked",
    ),
}


@pytest.mark.parametrize(("area", "name"), [(area, name) for area, names in CASES.items() for name in names])
def test_a_file_as_another_program_exports_it_gives_the_right_value(shared, area, name):
    folder = shared / "cases" / area
    cases = tomllib.loads((folder / "expected.toml").read_text(encoding="utf-8"))["case"]
    [case] = [each for each in cases if fnmatch(each["model"], f"{name}.*")]

    results = spacerisk.assess(spacerisk.load(folder / case["model"])).to_dict()

    assert case.get("expect") or case["says"]
    for key, right in case.get("expect", {}).items():
        assert reduce(dict.get, key.split("."), results) == pytest.approx(right["value"], rel=right["rel"])
    for words in case.get("says", ()):
        assert words in " ".join(results["warnings"])
