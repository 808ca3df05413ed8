"""A world grid of 30″ (1 km) cells: memory and time of a launch to orbit and of a re-entry, beside GDAL's own read."""

import json
import shutil
import tempfile
import time
from importlib.resources import files
from pathlib import Path

import numpy as np
import rasterio

from benchmarks.common import Row, command_cost
from spacerisk.ground import read_population_bands

TITLE = "Population rasters"
_ROWS, _COLUMNS = 21_600, 43_200
_PER_KM2 = 30.0
_MOST_GB = 2.0


def _write_world(path: Path) -> None:
    """An even density, which is quick to write and has a known answer. Unpacked, it is as large as any such grid."""
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(1 / 120, 0, -180, 0, -1 / 120, 90)}
    layout = {"tiled": True, "blockxsize": 512, "blockysize": 512, "compress": "zstd", "zstd_level": 1}
    size = {"height": _ROWS, "width": _COLUMNS, "count": 1, "dtype": "float32"}
    strip = np.full((512, _COLUMNS), _PER_KM2, "float32")
    with rasterio.open(path, "w", driver="GTiff", **size, **place, **layout) as file:
        for top in range(0, _ROWS, 512):
            rows = min(512, _ROWS - top)
            file.write(strip[:rows], 1, window=((top, top + rows), (0, _COLUMNS)))


def _gdal_seconds(path: Path) -> float:
    start = time.process_time()
    with rasterio.Env(GDAL_CACHEMAX=256_000_000), rasterio.open(path) as file:
        for top in range(0, _ROWS, 512):
            file.read(1, window=((top, min(top + 512, _ROWS)), (0, _COLUMNS))).sum(axis=1, dtype=float)
    return time.process_time() - start


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_world(path := folder / "world.tif")
        for example in ("vega", "cubesat"):
            shutil.copytree(str(files("spacerisk.examples") / example), folder / example)
        grid = json.dumps({"grid": str(path), "cells": "people-per-km2"})
        quick = ("--json", "--set", "advice=false", "--set")
        launch, even = (
            command_cost("run", folder / "vega" / "model.yaml", *quick, f"launch.population={people}")
            for people in (grid, f"{{density: {_PER_KM2} /km2}}")
        )
        reentry = command_cost("run", folder / "cubesat" / "model.yaml", *quick, f"disposal.population={grid}")
        peer_s, start = _gdal_seconds(path), time.process_time()
        read_population_bands(path, per_km2=True)
        ours_s = time.process_time() - start
    casualties = [json.loads(each.output)["launch"]["expected_casualties"] for each in (launch, even)]
    ratio, per_km2 = casualties[0] / casualties[1], json.loads(reentry.output)["disposal"]["reentry"]["people_per_km2"]
    return [
        Row(
            "Peak memory of the Vega example over a world grid of 1 km (933 million cells, 3.7 GB unpacked)",
            f"{launch.peak_gb:.2f} GB",
            f"under {_MOST_GB:g} GB",
            launch.peak_gb < _MOST_GB,
        ),
        Row("Its time ÷ that with the same density given as a number", f"{launch.seconds / even.seconds:.1f}"),
        Row("Its expected casualties ÷ those with that number", f"{ratio:.4f}", "1 ± 0.01", abs(ratio - 1) < 0.01),
        Row(
            f"Peak memory of the CubeSat example's re-entry over that grid ({per_km2:.1f} people per km² in its year)",
            f"{reentry.peak_gb:.2f} GB",
            f"under {_MOST_GB:g} GB",
            reentry.peak_gb < _MOST_GB,
        ),
        Row("CPU time to sum the grid by latitude ÷ that of rasterio's read and a sum alone", f"{ours_s / peer_s:.1f}"),
    ]
