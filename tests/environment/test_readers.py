import math
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.environment.catalogue import Catalogue
from spacerisk.environment.census import census_text, read_census
from spacerisk.environment.export import beam_csv_text, stenvi_text
from spacerisk.environment.flux import particle_diameter_m, total_flux
from spacerisk.environment.period import Period
from spacerisk.environment.readers import stenvi
from spacerisk.environment.readers.common import Options
from spacerisk.environment.readers.recognise import read_flux_file
from spacerisk.environment.rebuild import census_of
from spacerisk.errors import InputError
from spacerisk.orbit.element_sets import parse_element_sets
from spacerisk.orbit.elements import Orbit
from tests.environment import samples
from tools.made_up_catalogue import catalogue_3le, tle
from tools.validation.environment import face_flux

METEOROIDS = Options("meteoroids")
EDGES_M = np.geomspace(1e-4, 1.0, 41)
CENTRES_M = np.sqrt(EDGES_M[:-1] * EDGES_M[1:])
IN_BIN = -np.diff((EDGES_M / 1e-4) ** -2)


@pytest.fixture
def read(tmp_path):
    def read(text, name="anything.txt", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_flux_file(tmp_path / name, Options(**options))

    return read


def test_csv_rows_make_beams_and_one_row_is_one_size(read):
    [table] = read(samples.BEAMS).tables

    assert table.above(np.array([[1e-3], [2e-3], [3e-3]]))[:, 1] == pytest.approx([3, 3, 0])
    assert table.above(1e-3)[0] == pytest.approx(math.sqrt(50 * 5e-4))
    assert table.directions[1] == pytest.approx([0, -math.cos(math.radians(20)), -math.sin(math.radians(20))])
    assert (table.speed_m_s[1], table.density_kg_m3[1], table.mass_law) == (5000, 7900, "sphere")


@pytest.mark.parametrize("folder", ["maia", "electra"])
def test_a_real_igloo_gives_ordems_own_flux_at_every_size(shared, folder):
    run = shared / "data/ordem" / folder
    sizes, flux = np.loadtxt(run / "SIZEFLUX_SC.OUT", skiprows=12)[:, :2].T

    igloo, spectrum = read_flux_file(run, Options()), read_flux_file(run / "SIZEFLUX_SC.OUT", Options())

    assert total_flux(igloo.tables, np.geomspace(1e-5, 1, 501)) == pytest.approx(flux, rel=0.025)
    assert total_flux(spectrum.tables, sizes) == pytest.approx(flux, rel=0.01)
    assert spectrum.orbit.semi_major_axis_m == pytest.approx(igloo.orbit.semi_major_axis_m, abs=10)


def test_a_real_igloo_keeps_its_classes_and_its_cells(shared):
    level, even = (read_flux_file(shared / "data/ordem/maia", Options(elevation=word)) for word in ("horizon", "even"))
    [steel] = [table for table in level.tables if table.density_kg_m3[0] == 7900]

    assert steel.total(1e-3) / total_flux(level.tables, 1e-3) == pytest.approx(0.86, abs=0.005)
    assert face_flux(even.tables, 1e-3) == pytest.approx([1.647e-2, 7.45e-4, 1.048e-2, 2.09e-3, 2.09e-3], rel=0.01)
    assert face_flux(level.tables, 1e-3)[3] == pytest.approx(1.85e-4, rel=0.05)


@pytest.mark.parametrize("name", ["VELFLUX_SC.OUT", "BFLY_SC.OUT", "ORDEM.IN"])
def test_ordems_other_files_are_refused(shared, name):
    with pytest.raises(InputError, match="IGLOOFLUX"):
        read_flux_file(shared / "data/ordem/maia" / name, Options())


def test_stenvi_bins_add_from_the_top_and_over_latitude(read):
    file = read(samples.STENVI)
    [table] = file.tables

    assert table.total([1e-4, 10**-3.5, 1e-3, 1e-2, 0.1]) == pytest.approx([10, math.sqrt(10), 1, 0.1, 0])
    assert table.above(1e-3) == pytest.approx([0, 1])
    assert (np.degrees(table.azimuth_rad[1]), np.degrees(table.elevation_rad[1])) == (45, 45)
    assert (table.speed_m_s[1], table.density_kg_m3[1], file.years) == (15e3, 2800, (2030, 2031))
    assert "ends at 0.1 m" in file.warnings[-1]
    assert read(samples.STENVI, target="tumbling-plate").tables[0].total(1e-4) == pytest.approx(40)


def test_a_stenvi_file_of_many_cells_keeps_its_flux_when_pooled(read, monkeypatch):
    monkeypatch.setattr(stenvi, "MOST_BEAMS", 1)

    assert total_flux(read(samples.STENVI).tables, [1e-4, 1e-3, 1e-2]) == pytest.approx([10, 1, 0.1])


def test_a_master_spectrum_gives_each_source_its_own_column(read):
    text = samples.master(CENTRES_M, IN_BIN, 3 * IN_BIN)

    debris, meteoroids = (read(text, "run_d.dia", source=source).tables[0] for source in ("debris", "meteoroids"))

    assert debris.total([1e-4, 1e-3]) == pytest.approx([1, 0.01], rel=1e-3)
    assert meteoroids.total(1e-3) == pytest.approx(0.03, rel=1e-3)


def test_a_master_spectrums_kind_comes_from_its_name_its_total_or_the_user(read):
    larger = samples.master(EDGES_M, (EDGES_M / 1e-4) ** -2, 0 * EDGES_M)
    totalled = samples.master(
        CENTRES_M, IN_BIN, 0 * IN_BIN, footer="# Total flux in this spectrum is 0.1000E+01 1/m^2/yr"
    )

    files = read(larger, "run_r.dia"), read(larger, spectrum="reverse-cumulative"), read(totalled)

    assert [file.tables[0].total(1e-3) for file in files] == pytest.approx([0.01] * 3, rel=1e-3)


def test_a_mem_run_adds_its_populations_and_turns_port_into_negative_azimuth(tmp_path):
    run = samples.write_mem_run(tmp_path / "run")

    tables = read_flux_file(run, METEOROIDS).tables

    def heavier(mass_kg):
        return sum(table.total(particle_diameter_m(mass_kg, table.density_kg_m3[0], "sphere")) for table in tables)

    assert (heavier(1e-9), heavier(1e-6)) == pytest.approx((5, 5 * 5.968e-4 / 1.488), rel=2e-3)
    assert [table.density_kg_m3[0] for table in tables] == pytest.approx([4000, 4000, 500, 2000])
    assert np.degrees([tables[0].azimuth_rad, tables[0].elevation_rad]).ravel() == pytest.approx([-75, 45])
    assert tables[0].speed_m_s == pytest.approx([5000])
    assert len(read_flux_file(run / "HiDensity/flux_avg.txt", METEOROIDS).tables) == 4


def test_mem_speed_labels_that_start_at_zero_are_lower_edges(tmp_path):
    run = samples.write_mem_run(tmp_path, labels=(0, 1, 2))

    assert read_flux_file(run, METEOROIDS).tables[0].speed_m_s == pytest.approx([2500])


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("options.txt", "x\n" * 10 + "ec\n", "body-fixed"),
        ("LoDensity/flux_avg.txt", samples.mem_flux(3).rsplit("\n", 2)[0], "do not cover"),
        ("LoDensity/flux_avg.txt", samples.mem_flux(4), "cube_avg.txt beside it"),
        ("lodensity.txt", "450 550 0.5\n", "add up to 0.5"),
    ],
    ids=["axes", "truncated", "total", "densities"],
)
def test_a_faulty_mem_run_is_refused(tmp_path, name, text, says):
    (samples.write_mem_run(tmp_path) / name).write_text(text)

    with pytest.raises(InputError, match=says):
        read_flux_file(tmp_path, METEOROIDS)


FAULTY = {
    "promises 2": ("a", samples.igloo().rsplit("\n", 2)[0]),
    "needs 62": ("a", samples.igloo()[:-200]),
    "uncertainties, not flux": ("IGLOOFLUX_SIGMAPOP_SC.OUT", samples.igloo()),
    "may be uncertainties": ("a", samples.igloo().replace("Flux_", "Sig_")),
    "spatial density": ("a_d.dia", samples.master(CENTRES_M, IN_BIN, IN_BIN, unit="1/km^3")),
    "per bin or cumulative": ("a", samples.master(CENTRES_M, IN_BIN, IN_BIN)),
    "own total is 9": (
        "a_d.dia",
        samples.master(CENTRES_M, IN_BIN, IN_BIN, footer="# Total flux in this spectrum is 9"),
    ),
    "lost the rare large": ("a_c.dia", samples.master(CENTRES_M, np.cumsum(IN_BIN), 0 * IN_BIN)),
    "last number is cut short": ("a", samples.STENVI[:-5]),
    "needs 7": ("a", samples.STENVI[:-14]),
    "does not have": ("a", samples.STENVI + "DISTSET 5 1 1 1 1 1 1.0e+00\n"),
    "cumulative": ("a", samples.BEAMS.replace("0.0005", "60")),
    "km/s": ("a", samples.BEAMS.replace(",10,", ",10000,")),
    "same beam and diameter": ("a", samples.BEAMS.replace("0.01,", "0.0001,")),
    "no column flux_per_m2_yr": ("a", samples.BEAMS.replace("flux_per_m2_yr", "objects_per_km3")),
    "catalogue of orbits": ("a", tle()),
    "empty": ("a", ""),
}


@pytest.mark.parametrize("says", FAULTY)
def test_a_faulty_file_is_refused_with_its_cause(read, says):
    name, text = FAULTY[says]

    with pytest.raises(InputError, match=says) as raised:
        read(text, name)
    assert raised.value.problems[0].file.name == name


SAMPLES = [samples.BEAMS, samples.STENVI, samples.igloo(), samples.master(CENTRES_M[:4], IN_BIN[:4], IN_BIN[:4])]


@settings(max_examples=300)
@given(st.sampled_from(SAMPLES).flatmap(samples.damaged))
def test_a_damaged_file_gives_a_falling_flux_or_an_input_error(tmp_path, text):
    (tmp_path / "flux_d").write_text(text, encoding="utf-8")

    with suppress(InputError):
        flux = total_flux(read_flux_file(tmp_path / "flux_d", Options()).tables, EDGES_M)
        assert np.isfinite(flux).all() and (np.diff(flux) <= 1e-9 * flux[0]).all()


@settings(max_examples=100)
@given(st.sampled_from(["info.txt", "input.txt", "options.txt", "lodensity.txt", "HiDensity/flux_avg.txt"]), st.data())
def test_a_damaged_mem_run_gives_a_flux_or_an_input_error(tmp_path, name, data):
    file = samples.write_mem_run(tmp_path) / name
    file.write_text(data.draw(samples.damaged(file.read_text())), encoding="utf-8")

    with suppress(InputError):
        assert np.isfinite(total_flux(read_flux_file(tmp_path, METEOROIDS).tables, EDGES_M)).all()


@given(samples.damaged(census_text(census_of(parse_element_sets(catalogue_3le(8)))[0])))
def test_a_damaged_census_gives_its_objects_or_an_input_error(tmp_path, text):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")

    with suppress(InputError):
        assert (read_census(tmp_path / "table.csv").orbits.eccentricity < 1).all()


@pytest.mark.parametrize("kind", ["csv", "stenvi"])
def test_an_export_reads_back_as_the_same_flux(read, kind):
    orbit, date = Orbit.circular(700e3, 1.7), datetime(2027, 1, 1, tzinfo=UTC)
    tables, sizes = Catalogue().tables(orbit, Period(2027)), [1e-4, 3e-4, 1e-3, 4e-3, 0.1, 1.0]
    text = beam_csv_text(tables, 1e-4) if kind == "csv" else stenvi_text(tables, 1e-4, orbit, date, date)

    again = read(text).tables

    assert total_flux(again, sizes) == pytest.approx(total_flux(tables, sizes), rel=0.006)
    assert face_flux(again, 1e-3)[[0, 2]] == pytest.approx(face_flux(tables, 1e-3)[[0, 2]], rel=0.01)
    assert {round(density) for table in again for density in table.density_kg_m3} == {2800}
    if kind == "csv":
        assert [table.mass_law for table in again] == ["breakup"]
    else:
        with pytest.raises(InputError, match="DISTSET lines"):
            read(text.rsplit("\n", 2)[0])
