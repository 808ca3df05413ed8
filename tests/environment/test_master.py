"""MASTER's three spectra of one power law, with the header of version 8."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given

from spacerisk.environment.flux import total_flux
from spacerisk.environment.readers.common import Options
from spacerisk.environment.readers.recognise import read_flux_file
from spacerisk.errors import InputError
from tests.environment import samples

KINDS = ("differential", "cumulative", "reverse cumulative")


def larger(diameter_m, high_m=0.01):
    return 1e-8 * (diameter_m**-2.0 - high_m**-2.0)


def spectrum(kind, low_m=1e-3, high_m=0.01, classes=True):
    edges = np.geomspace(low_m, high_m, 51)
    above = larger(edges, high_m)
    diameters, flux = {
        "differential": (np.sqrt(edges[1:] * edges[:-1]), -np.diff(above)),
        "cumulative": (edges[:-1], above[:-1]),
        "reverse cumulative": (edges[1:], above[0] - above[1:]),
    }[kind]
    header = (
        "# simulation between 2026/01/01.00 and 2027/01/01.00\n"
        "# orbiting target (sphere) with parameters (ECI frame)   7178.100 km, 0.00100,  98.000 deg,   0.459 deg\n"
        f"#   Spectrum:         {kind}\n#   Scale:            logarithmic\n"
    ) + classes * f"#   Discretisation:    50 classes from  {low_m:.5E} m to  {high_m:.5E} m\n"
    footer = f"##### Total flux in this spectrum is {above[0]:.4E} 1/m^2/yr"
    return header + samples.master(diameters.round(6), flux, 0 * flux, footer=footer)


def read(folder, text, **options):
    (folder / "renamed_d.dia").write_text(text)
    return read_flux_file(folder / "renamed_d.dia", Options(**options))


@pytest.mark.parametrize("classes", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_power_law_that_made_it(tmp_path, kind, classes):
    file = read(tmp_path, spectrum(kind, classes=classes))

    sizes = np.array([1e-3, 2e-3, 5e-3])
    assert total_flux(file.tables, sizes) == pytest.approx(larger(sizes), rel=0.005)
    assert (file.orbit.semi_major_axis_m, file.orbit.eccentricity) == pytest.approx((7178.1e3, 0.001))
    assert (math.degrees(file.orbit.inclination_rad), *file.years) == pytest.approx((98, 2026, 2027))


def test_classes_finer_than_the_printed_micrometre_come_from_the_header(tmp_path):
    file = read(tmp_path, spectrum("cumulative", low_m=1e-6))

    assert total_flux(file.tables, 3e-6) == pytest.approx(larger(3e-6), rel=0.005)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (spectrum("cumulative").rsplit("\n", 5)[0] + "\n", {}, "46 rows, and its header promises 50"),
        (spectrum("cumulative"), {"spectrum": "differential"}, "the header says that the spectrum is cumulative"),
        (spectrum("reverse cumulative", low_m=1e-5), {}, "lost the rare large particles"),
    ],
    ids=range(3),
)
def test_a_spectrum_that_would_mislead_is_refused(tmp_path, text, options, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text, **options)


def test_flux_that_only_the_total_holds_is_named(tmp_path):
    text = (
        "# Diameter Expl-Fragm Cloud 1 Human-made Meteoroids Total\n#_[m]_[1/m^2/yr]\n1e-3 2 1 2 0 3\n1e-2 1 0 1 0 1\n"
    )

    assert "the column Total is more" in " ".join(read(tmp_path, text).warnings)


@given(samples.damaged(spectrum("reverse cumulative")))
def test_a_damaged_spectrum_gives_a_flux_or_a_clear_error(tmp_path, text):
    with contextlib.suppress(InputError):
        assert np.isfinite(total_flux(read(tmp_path, text).tables, 2e-3))
