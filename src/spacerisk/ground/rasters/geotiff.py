"""GeoTIFF rasters, through rasterio. GDAL is given the one file and the one driver, so that it can reach no other."""

import hashlib
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.files.ledger import Ledger, record
from spacerisk.ground.rasters.projection import checked_crs, crs_beside, import_rasterio
from spacerisk.ground.rasters.raster import GIVE_PLACE, Raster, Transform, WindowReader, check_size, mark_no_data, note

MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_MOST_CELLS = 1e11  # the world in cells of 3″
_MOST_COLUMNS = 2_000_000
_MOST_BLOCK_CELLS = 64e6
_GDAL_CACHE_BYTES = 256_000_000
_NAME = "population.tif"  # GDAL reads "/vsi", "zip://" and "!" in a name as orders, so it never sees the real one


def open_geotiff(path: Path) -> Raster:
    """The raster of a GeoTIFF, with its scale, offset and mask applied. No cell is read yet."""
    with _dataset(path) as dataset:
        bands = [index for index, kind in enumerate(dataset.colorinterp, 1) if kind.name != "alpha"]
        if bands != [1]:
            fix = "Keep the one of people per cell, as with gdal_translate -b 1."
            raise InputError("the image has several bands", fix=fix, file=path)
        if "complex" in dataset.dtypes[0]:
            raise InputError("the cells hold complex numbers", fix="Give people per cell.", file=path)
        check_size(dataset.height, dataset.width, _MOST_CELLS, path, "Cut it to the land that matters.")
        if np.prod(dataset.block_shapes[0], dtype=float) > _MOST_BLOCK_CELLS or max(dataset.shape) > _MOST_COLUMNS:
            fix = "Save it again in tiles, as with gdal_translate -co TILED=YES."
            raise InputError("the image is stored in blocks too large to read", fix=fix, file=path)
        if not (0 < dataset.scales[0] < np.inf and np.isfinite(dataset.offsets[0])):
            cause = f"the band has the scale {dataset.scales[0]:g} and the offset {dataset.offsets[0]:g}"
            raise InputError(cause, fix="Give it a scale above 0.", file=path)
        _note_unused(path, dataset)
        a, b, c, d, e, f = dataset.transform[:6]
        transform = _world_file(path) if dataset.transform.is_identity else (a, b, c, d, e, f)
        crs = checked_crs(dataset.crs, path) if dataset.crs else crs_beside(path)
        label = " ".join(filter(None, (dataset.units[0], dataset.descriptions[0])))
        shape = dataset.height, dataset.width
    with path.open("rb") as file:
        record(Ledger(hashes={path.absolute(): hashlib.file_digest(file, "sha256").hexdigest()}))

    @contextmanager
    def opened() -> Iterator[WindowReader]:
        with _dataset(path) as source:
            yield lambda rows, columns: _window(path, source, rows, columns)

    return Raster(path, shape, transform, opened, crs, label)


@contextmanager
def _dataset(path: Path) -> Iterator[Any]:
    rasterio = import_rasterio("reading a GeoTIFF", path)
    from rasterio._err import CPLE_BaseError

    def only_this_file(name: str, mode: str = "rb") -> IO[bytes]:
        if name != _NAME:
            raise FileNotFoundError(name)
        return path.open("rb")

    logger = logging.getLogger("rasterio")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())  # GDAL's complaints come back as errors below
    settings = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": False}
    try:
        with rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_BYTES, **settings):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                dataset = rasterio.open(_NAME, driver="GTiff", opener=only_this_file)
            with dataset:
                yield dataset
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, CPLE_BaseError, UnicodeError, OSError) as error:
        cause = re.sub(rf"\S*{_NAME}\W*", "", str(error.__cause__ or error))
        fix = "The file may be cut short or damaged: copy it or export it again."
        raise InputError(f"cannot be read as a GeoTIFF: {cause}", fix=fix, file=path) from None


def _window(path: Path, dataset: Any, rows: slice, columns: slice) -> Floats:
    window = (rows.start, rows.stop), (columns.start, columns.stop)
    stored = dataset.read(1, window=window)
    with np.errstate(invalid="ignore", over="ignore"):
        values = stored.astype(float)
        if (no_data := dataset.nodata) is not None:
            if stored.dtype == np.float32:
                no_data = float(np.float32(no_data))
            values[values == no_data] = np.nan
        # GDAL's mask is the file's own if it has one, and then leaves out the value for no data.
        if any(flag.name == "per_dataset" for flag in dataset.mask_flag_enums[0]):
            values[dataset.read_masks(1, window=window) == 0] = np.nan
        elif dataset.count > 1:
            values[dataset.read(2, window=window) == 0] = np.nan  # an alpha band, which GDAL heeds for bytes only
        if (dataset.scales[0], dataset.offsets[0]) != (1, 0):
            values = values * dataset.scales[0] + dataset.offsets[0]
            values[np.abs(values) < 1e-9 * abs(dataset.offsets[0])] = 0.0
        wrong = mark_no_data(values, no_data if no_data and abs(no_data) > 1e30 else np.nan)
    if wrong is not None:
        fix = "Give people per cell, and mark the value for no data (gdal_edit -a_nodata)."
        raise InputError(f"a cell holds {wrong:g} people", fix=fix, file=path)
    return values


def _world_file(path: Path) -> Transform:
    """The place of a plain TIFF, from the six numbers of the world file beside it, which name a cell's middle."""
    names = (path.with_suffix(case(suffix)) for suffix in (".tfw", ".tifw", ".wld") for case in (str.lower, str.upper))
    if (beside := next((name for name in names if name.is_file()), None)) is None:
        raise InputError("the image does not say where on Earth it lies", fix=GIVE_PLACE, file=path)
    words = read_text(beside, max_bytes=100_000).replace(",", ".").split()
    try:
        a, d, b, e, x, y = map(float, words)
    except ValueError:
        raise InputError("a world file holds six numbers", fix="Export it again.", file=beside) from None
    return a, b, x - (a + b) / 2, d, e, y - (d + e) / 2


def _note_unused(path: Path, dataset: Any) -> None:
    merge = "Save the raster again with gdal_translate, and delete that file."
    if path.with_name(f"{path.name}.msk").is_file():
        note(path, f"the mask in {path.name}.msk is not used. {merge}")
    if (beside := path.with_name(f"{path.name}.aux.xml")).is_file():
        stated = re.findall(r"<(NoDataValue|Scale|Offset|SRS|GeoTransform)\b", read_text(beside))
        if stated:
            note(path, f"{', '.join(dict.fromkeys(stated))} in {beside.name} is not used. {merge}")
    if dataset.subdatasets:
        note(path, f"the file holds {len(dataset.subdatasets)} images, and only the first is read.")
    if dataset.colorinterp[0].name == "palette":
        note(path, "the image has a colour table, so its cells may be classes of a map. They are read as numbers.")
    tags = {key.lower(): value for key, value in (dataset.tags() | dataset.tags(1)).items()}
    if (dataset.scales[0], dataset.offsets[0]) == (1, 0):
        for key, neutral in (("scale_factor", r"1(\.0*)?"), ("add_offset", r"0(\.0*)?")):
            if key in tags and not re.fullmatch(neutral, tags[key]):
                note(path, f"its tag {key}={tags[key][:20]} is not used. If it holds, set it with gdal_edit -scale.")
