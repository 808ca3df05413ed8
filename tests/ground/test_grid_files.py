import contextlib
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.ground.grid_files import read_population_grid

ASCII = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner -1\ncellsize 0.5\nNODATA_value -9999\n1.500 2 -9999\n4 5.25 6\n"
PEOPLE = [[4, 5.25, 6], [1.5, 2, 0]]


def read(folder, content, **options):
    (folder / "grid").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_population_grid(folder / "grid", **options)


def assert_is_the_sample(grid):
    assert grid.people.tolist() == PEOPLE
    assert (grid.south_deg, grid.west_deg, grid.cell_height_deg, grid.cell_width_deg) == (-1, 10, 0.5, 0.5)


@pytest.mark.parametrize(
    "content",
    [
        ASCII,
        ASCII.upper().replace("\n", " \r\n\r\n").encode("utf-16"),
        ASCII.replace(".", ","),
        ASCII.replace("xllcorner 10", "xllcenter 10.25").replace("yllcorner -1", "yllcenter -0.75"),
        ASCII.replace("cellsize 0.5", "dx 0.5\ndy 0.5"),
        ASCII.replace("NODATA_value -9999\n", ""),
        ASCII.replace("-9999", "nan"),
        ASCII.replace("2 -9999\n4", "2\n-9999 4"),
    ],
)
def test_esri_ascii_as_programs_write_it(tmp_path, content):
    assert_is_the_sample(read(tmp_path, content))


def test_densities_become_people(tmp_path):
    assert read(tmp_path, ASCII, per_km2=True).people[1, 1] == pytest.approx(2 * (111.195 / 2) ** 2, rel=1e-4)


def test_a_rounded_cell_size_leaves_no_gap_at_the_date_line(tmp_path):
    grid = read(tmp_path, "ncols 1080\nnrows 1\nxllcorner -180\nyllcorner 0\ncellsize 0.33333\n" + "1 " * 1080)
    assert grid.density_at(0.1, 179.9999) > 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("4 5.25 6", "4 5.25", "grid:8: the grid has 5 values"),
        ("5.25", "-5", "grid:8: a cell holds -5"),
        ("5.25", "many", "grid:8: 'many' is not a number"),
        ("cellsize 0.5\n", "", "no cellsize"),
        ("cellsize 0.5", "cellsize 1000", "does not fit on the globe"),
        ("cellsize 0.5", "cellsize 0.5\ncellsize 1", "grid:6: the header gives cellsize twice"),
        ("ncols 3", "ncols 3e9", "past the limit"),
    ],
)
def test_a_faulty_grid_is_refused(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, ASCII.replace(old, new))


def test_a_missing_extra_names_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=r"pip install .*\[geotiff\]"):
        read(tmp_path, b"II*\0")


@given(st.lists(st.tuples(st.floats(0, 1), st.binary(max_size=3) | st.sampled_from([b"-", b"e9", b","]))))
def test_a_damaged_grid_gives_people_or_a_clear_error(tmp_path, damage):
    content = bytearray(ASCII.encode())
    for where, patch in damage[:3]:
        content[(start := int(where * len(content))) : start + len(patch)] = patch
    with contextlib.suppress(InputError):
        people = read(tmp_path, bytes(content)).people
        assert np.isfinite(people).all()
        assert (people >= 0).all()
