import contextlib
import http.server
import threading
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, recording
from spacerisk.ground import grid_files, read_population_bands, read_population_grid, world_population
from spacerisk.ground.exposure import expose
from spacerisk.ground.footprint import Footprints
from spacerisk.ground.rasters import raster, tiles

rasterio = pytest.importorskip("rasterio")

IMAGE = np.array([[1.5, 2, -9], [4, 5.25, 6]], "f4")
PEOPLE = [[4, 5.25, 6], [1.5, 2, 0]]
PLACE = (0.5, 0, 10, 0, -0.5, 0)


def write(path, image=IMAGE, transform=PLACE, crs="EPSG:4326", change=None, **options):
    bands = image.reshape(-1, *image.shape[-2:])
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    place = {"transform": rasterio.Affine(*transform), "crs": crs} if transform else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with rasterio.open(path, "w", driver="GTiff", dtype=image.dtype, **size, **place, **options) as file:
            file.write(bands)
            if change:
                change(file)
    return path


def scaled(file):
    file.scales, file.offsets = [0.25], [-1.0]


@pytest.mark.parametrize(
    "options",
    [
        {"nodata": -9},
        {"nodata": -9, "compress": "lzw"},
        {"nodata": -9, "compress": "zstd", "tiled": True, "bigtiff": "yes", "endianness": "big"},
        {"nodata": -9, "compress": "deflate", "predictor": 3},
        {"nodata": -9, "crs": "EPSG:4269"},
        {"nodata": -9, "crs": None},
        {"nodata": -9, "change": lambda file: file.update_tags(AREA_OR_POINT="Point")},
        {"nodata": -9, "image": IMAGE[::-1], "transform": (0.5, 0, 10, 0, 0.5, -1)},
        {"image": np.where(IMAGE < 0, np.finfo("f4").min, IMAGE)},
        {"image": np.where(IMAGE < 0, np.nan, IMAGE)},
        {"change": lambda file: file.write_mask(IMAGE > 0)},
        {"nodata": -9, "change": lambda file: file.write_mask(IMAGE < 99)},
        {"image": np.stack([IMAGE, 255 * (IMAGE > 0)]).astype("f4"), "alpha": "yes"},
        {"image": (4 * (IMAGE + 1)).astype("i2"), "nodata": -32, "change": scaled},
    ],
)
def test_a_geotiff_gives_the_same_people_however_it_is_stored(tmp_path, options):
    grid = read_population_grid(write(tmp_path / "a.tif", **options).rename(tmp_path / "zip+é #1!.tif"))

    assert grid.people.tolist() == PEOPLE
    assert grid.no_data.tolist() == [[False] * 3, [False, False, True]]
    assert (grid.south_deg, grid.west_deg, grid.cell_height_deg, grid.cell_width_deg) == (-1, 10, 0.5, 0.5)


def test_a_world_file_places_a_plain_tiff(tmp_path):
    path = write(tmp_path / "a.tif", transform=None, nodata=-9)
    with pytest.raises(InputError, match="where on Earth"):
        read_population_grid(path)
    (tmp_path / "a.tfw").write_text("0.5\n0\n0\n-0.5\n10.25\n-0.25\n")

    grid = read_population_grid(path)

    assert (grid.people.tolist(), grid.south_deg, grid.west_deg) == (PEOPLE, -1, 10)


PROJECTED = {  # a transform for 40 × 60 cells, and a latitude and longitude well inside them
    "EPSG:32637": ((1e3, 0, 4.7e5, 0, -1e3, 2e4), 0.0, 39.0),
    "EPSG:32660": ((1e4, 0, 6e5, 0, -1e4, 2e5), 0.0, -179.8),  # across the date line
    "EPSG:3035": ((1e4, 0, 6e6, 0, -1e4, 4.2e6), 55.3, 43.0),  # turned from north
    "EPSG:3413": ((5e4, 0, -1.5e6, 0, -5e4, 1e6), 86.0, 10.0),  # over the pole
    "EPSG:3857": ((1e4, 0, 0, 0, -1e4, 8.6e6), 60.0, 2.7),  # a quarter of the map's area
    "ESRI:54009": ((1e4, 0, 1e7, 0, -1e4, 5e6), 40.0, 121.4),  # sheared
    "EPSG:4326": ((0.06, 0.08, 10, 0.08, -0.06, 0), 1.2, 13.4),  # rotated
}


@pytest.mark.parametrize("crs", PROJECTED)
def test_counts_stay_counts_and_densities_stay_densities_in_any_projection(tmp_path, crs):
    transform, latitude, longitude = PROJECTED[crs]
    counts = np.random.default_rng(0).integers(0, 100, (40, 60)).astype("i4")

    grid = read_population_grid(write(tmp_path / "a.tif", counts, transform, crs))
    even = read_population_grid(write(tmp_path / "b.tif", 0 * counts + 30, transform, crs), per_km2=True)

    assert grid.people.sum() == pytest.approx(counts.sum(), rel=1e-9)
    around = np.linspace(-3, 3, 7) * even.cell_height_deg
    density = 1e6 * even.density_at(latitude + around[:, None], longitude + around)
    assert density.mean() == pytest.approx(30, rel=0.01)
    assert density == pytest.approx(30, rel=0.08)  # boxes overlap a little where the cells are turned


def test_a_town_stays_in_its_place_and_the_corners_beyond_the_map_are_unknown(tmp_path):
    counts = np.zeros((41, 41), "i4")
    counts[20, 20] = 5000  # on the equator, at the central meridian of UTM zone 37, which is 39° E
    path = write(tmp_path / "a.tif", counts, (100, 0, 500_000 - 2050, 0, -100, 2050), "EPSG:32637")

    grid = read_population_grid(path, no_data_is_empty=True)

    latitudes = grid.latitude_edges_deg[:-1] + grid.cell_height_deg / 2
    longitudes = grid.longitude_edges_deg[:-1] + grid.cell_width_deg / 2
    assert (grid.people.sum(1) @ latitudes / 5000, grid.people.sum(0) @ longitudes / 5000) == pytest.approx(
        (0, 39), abs=1e-5
    )
    assert grid.no_data[0, 0] and (~grid.no_data).sum() == pytest.approx(41 * 41, rel=0.06)


def test_a_mollweide_world_keeps_the_people_on_its_rim(tmp_path):
    y, x = np.meshgrid(9e6 - 2e5 * (np.arange(90) + 0.5), 2e5 * (np.arange(180) + 0.5) - 18e6, indexing="ij")
    counts = ((x / 18.1e6) ** 2 + (y / 9.05e6) ** 2 < 1).astype("u1")
    path = write(tmp_path / "a.tif", counts, (2e5, 0, -18e6, 0, -2e5, 9e6), "ESRI:54009")

    assert read_population_grid(path).people.sum() == pytest.approx(counts.sum(), rel=1e-9)


def test_an_ascii_grid_takes_the_projection_of_its_prj_file(tmp_path):
    (tmp_path / "a.asc").write_text("ncols 2\nnrows 2\nxllcorner 499000\nyllcorner -1000\ncellsize 1000\n9 9\n9 9\n")
    (tmp_path / "a.prj").write_text(rasterio.CRS.from_epsg(32637).to_wkt(version="WKT1_ESRI"))

    assert 1e6 * read_population_grid(tmp_path / "a.asc").density_at(0.001, 39) == pytest.approx(9, rel=0.02)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3035"])
def test_a_grid_read_in_tiles_gives_the_casualties_of_one_read_whole(tmp_path, monkeypatch, crs):
    from spacerisk.earth.geodesy import up_vector

    transform = PROJECTED[crs][0] if crs == "EPSG:3035" else (0.1, 0, 40, 0, -0.1, 57)
    path = write(tmp_path / "a.tif", np.random.default_rng(1).integers(0, 9, (40, 60), "i2"), transform, crs, nodata=0)
    footprints = Footprints(up_vector([55.3], [43.0]), 30e3**2 * np.eye(3)[None])
    whole = expose(footprints, np.ones(1), read_population_grid(path))
    monkeypatch.setattr(grid_files, "MOST_CELLS", 100)
    monkeypatch.setattr(tiles, "TILE", 16)
    monkeypatch.setattr(tiles, "MOST_TILES", 3)

    grid = read_population_grid(path)
    tiled = expose(footprints, np.ones(1), grid)

    assert not grid.in_memory and grid.people.any()
    assert (tiled.casualties, tiled.share_no_data) == pytest.approx((whole.casualties, whole.share_no_data), rel=1e-6)
    assert tiled.casualties_by_cell.toarray() == pytest.approx(whole.casualties_by_cell, rel=1e-5)


def test_bands_read_in_strips_are_the_sums_of_the_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(raster, "STRIP_CELLS", 500)
    counts = np.random.default_rng(2).integers(0, 1000, (36, 72), "i4")

    bands = read_population_bands(write(tmp_path / "a.tif", counts, (5, 0, 0, 0, -5, 90)))

    assert bands.people == pytest.approx(counts.sum(axis=1)[::-1], abs=1e-6)
    assert bands.edges_deg.tolist() == list(range(-90, 91, 5))


def test_the_built_in_world_stands_in_for_what_a_grid_does_not_cover(tmp_path):
    image = np.full((20, 20), 7, "i2")  # 20° to 40° N, 100° to 120° E, with no data east of 110° E
    image[:, 10:] = -1
    path, world = write(tmp_path / "a.tif", image, (1, 0, 100, 0, -1, 40), nodata=-1), world_population().people

    unknown, empty = (read_population_bands(path, no_data_is_empty=each).people.sum() for each in (False, True))

    assert unknown == pytest.approx(world.sum() - world[55:65, 140:145].sum() + 1400, abs=1)
    assert empty == pytest.approx(world.sum() - world[55:65, 140:150].sum() + 1400, abs=1)


@pytest.mark.parametrize("per_km2", [False, True])
def test_a_large_projected_grid_keeps_its_people_when_summed_for_bands(tmp_path, monkeypatch, per_km2):
    monkeypatch.setattr(grid_files, "_MOST_PROJECTED_CELLS", 60)
    path = write(tmp_path / "a.tif", np.full((40, 60), 3, "u1"), PROJECTED["EPSG:3035"][0], "EPSG:3035")

    own, _ = grid_files.bands_of(grid_files.open_raster(path), per_km2)

    # The projection keeps areas, on an ellipsoid whose cells here are 0.5 % larger than our sphere's.
    assert own.people.sum() == pytest.approx(3 * 2400 * (100 if per_km2 else 1), rel=0.006 if per_km2 else 1e-9)


def test_what_lies_beside_a_geotiff_and_is_not_used_is_named(tmp_path):
    path = write(tmp_path / "a.tif", nodata=-9, change=lambda file: file.update_tags(1, scale_factor="0.1"))
    (tmp_path / "a.tif.aux.xml").write_text('<PAMDataset><PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand>')
    (tmp_path / "a.tif.msk").write_bytes(b"")

    with recording(Ledger()) as ledger:
        assert read_population_grid(path).people.tolist() == PEOPLE

    assert all(words in " ".join(ledger.warnings) for words in ("a.tif.msk", "Scale in a.tif.aux.xml", "scale_factor"))
    assert path in ledger.hashes


def test_no_raster_makes_gdal_ask_a_server(tmp_path):
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/b.tif"
        virtual = (
            '<VRTDataset rasterXSize="3" rasterYSize="2"><Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
            f'<VRTRasterBand dataType="Byte" band="1"><SimpleSource><SourceFilename>/vsicurl/{url}</SourceFilename>'
            "</SimpleSource></VRTRasterBand></VRTDataset>"
        )
        path = write(tmp_path / "a.tif", abs(IMAGE))
        for name in ("a.tif.msk", "a.tif.ovr", "virtual.tif"):
            (tmp_path / name).write_text(virtual)
        (tmp_path / "marked.tif").write_bytes(b"II*\0" + virtual.encode())
        (tmp_path / "c.asc").write_text("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n")
        (tmp_path / "c.prj").write_text(f'PROJCS["a",EXTENSION["PROJ4","+proj=merc +nadgrids={url}"]]')
        try:
            assert read_population_grid(path).people.sum() == abs(IMAGE).sum()
            for name, words in (("virtual.tif", "neither"), ("marked.tif", "neither"), ("c.asc", "another file")):
                with pytest.raises(InputError, match=words):
                    read_population_grid(tmp_path / name)
        finally:
            server.shutdown()
    assert not asked


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "a cell holds -9"),
        ({"image": np.stack([IMAGE, IMAGE])}, "several bands"),
        ({"transform": (1e3, 0, 5e5, 0, -1e3, 0)}, "does not fit on the globe"),
        ({"transform": (1e3, 0, 5e8, 0, -1e3, 5e8), "crs": "ESRI:54009"}, "does not fit on the globe"),
        ({"crs": 'LOCAL_CS["site",UNIT["metre",1]]'}, "not tied to the Earth"),
    ],
)
def test_a_faulty_geotiff_is_refused(tmp_path, options, words):
    with pytest.raises(InputError, match=words):
        read_population_grid(write(tmp_path / "a.tif", **options))


@settings(max_examples=120)
@given(
    st.sampled_from([{}, {"compress": "lzw"}, {"crs": "EPSG:32637", "transform": PROJECTED["EPSG:32637"][0]}]),
    st.lists(st.tuples(st.integers(4, 400), st.binary(min_size=1, max_size=3)), max_size=3),
    st.none() | st.integers(4, 400),
)
def test_a_damaged_geotiff_gives_people_or_a_clear_error(tmp_path, options, damage, cut):
    content = bytearray(write(tmp_path / "a.tif", nodata=-9, **options).read_bytes())
    for start, patch in damage:
        content[start : start + len(patch)] = patch
    (tmp_path / "b.tif").write_bytes(content[:cut])
    with contextlib.suppress(InputError):
        grid = read_population_grid(tmp_path / "b.tif")
        assert 0 <= grid.density_at(grid.latitude_edges_deg[:2].mean(), grid.west_deg + 1e-7) < np.inf
