"""The picture of the spacecraft: the applicant's own, or one that is ray-cast from the model's shapes."""

import io
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from PIL import Image, ImageOps

from spacerisk.analyses.geometry.result import GeometryResult
from spacerisk.arrays import Floats, Integers
from spacerisk.errors import InputError
from spacerisk.filings.blocks import Picture
from spacerisk.filings.plots import WIDTH_PT, canvas, picture
from spacerisk.geometry.scene import Scene
from spacerisk.model.model import Model
from spacerisk.report.words import number

_TALLEST_PT, _MOST_PIXELS = 280.0, 2000
_MOST_PARTS, _PARTS_IN_A_ROW = 24, 6
_STRUCTURE = (0.72, 0.76, 0.82)
_UNITS = np.array([(0.36, 0.56, 0.80), (0.88, 0.66, 0.32), (0.45, 0.70, 0.56), (0.70, 0.55, 0.78), (0.82, 0.50, 0.45)])
# Toward the viewer, and the picture's right and up, in body axes: from ahead, starboard and the zenith (−z).
_EYE = np.array([0.72, 0.52, -0.46]) / math.hypot(0.72, 0.52, 0.46)
_RIGHT = np.cross([0.0, 0.0, -1.0], _EYE) / math.hypot(*_EYE[:2])
_UP = np.cross(_EYE, _RIGHT)
_LIGHT = (_EYE + 0.8 * _UP - 0.5 * _RIGHT) / math.hypot(1.0, 0.8, 0.5)


def own_picture(path: Path) -> Picture:
    """The applicant's file, upright, on white, and without the metadata of its camera."""
    try:
        with Image.open(path, formats=("PNG", "JPEG")) as file:
            image = ImageOps.exif_transpose(file).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        fix = "Give a whole PNG or JPEG file of an ordinary size."
        raise InputError(f"{path.name} cannot be read as a picture", fix=fix, key="filing.picture") from None
    image.thumbnail((_MOST_PIXELS, _MOST_PIXELS))
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    flat.save(written := io.BytesIO(), "PNG")
    scale = min(WIDTH_PT / flat.width, _TALLEST_PT / flat.height)
    return Picture(
        "The spacecraft (the applicant's picture)", written.getvalue(), scale * flat.width, scale * flat.height
    )


def is_assembled(model: Model) -> bool:
    """Whether the shapes show the spacecraft. Those of a parts list have no places, and lie one within another."""
    shapes = [each.shape for each in model.components.values() if each.shape]
    placed = sum(bool(shape.mesh) or "at" in shape.model_fields_set for shape in shapes)
    return len(shapes) == 1 or 2 * placed >= len(shapes) > 0


def drawn(model: Model, geometry: GeometryResult, numbers: Mapping[str, int]) -> Picture:
    """The assembly where the model places its shapes, and otherwise each part by itself under its number."""
    scene = geometry.scene
    if not is_assembled(model):
        return _parts(scene, geometry, numbers)
    is_structure = np.array([model.components[name].role == "structure" for name in scene.names])
    colours = np.where(is_structure[:, None], _STRUCTURE, _UNITS[np.arange(len(scene.names)) % len(_UNITS)])
    views = {"Outside": (scene, colours)}
    if 0 < len(units := np.flatnonzero(~is_structure)) < len(scene.names):
        views["Without the structure"] = scene.only(units.tolist())[0], colours[units]
    with canvas(215) as figure:
        for axes, (name, view) in zip(figure.subplots(1, len(views), squeeze=False)[0], views.items(), strict=True):
            _scale_bar(axes, _show(axes, *view, pixels=560))
            axes.set_title(name if len(views) > 1 else "", fontsize=8)
        return picture(figure, "The spacecraft as modelled, seen from +x, +y and −z")


def _parts(scene: Scene, geometry: GeometryResult, numbers: Mapping[str, int]) -> Picture:
    sizes_m = {name: max(geometry.components[name].size_m) for name in scene.names}
    shown = sorted(sorted(sizes_m, key=lambda name: -sizes_m[name])[:_MOST_PARTS], key=lambda name: numbers[name])
    columns = min(len(shown), _PARTS_IN_A_ROW)
    rows = math.ceil(len(shown) / columns)
    with canvas(80 * rows) as figure:
        for index, name in enumerate(shown):
            axes = figure.add_subplot(rows, columns, index + 1)
            _show(axes, scene.only([scene.names.index(name)])[0], _UNITS[:1], pixels=180)
            middle_x, middle_y = (sum(ends) / 2 for ends in (axes.get_xlim(), axes.get_ylim()))
            half = max(middle_x, middle_y)
            axes.set(xlim=(middle_x - half, middle_x + half), ylim=(middle_y - half, middle_y + half))
            axes.set_title(f"No. {numbers[name]}: {_length(sizes_m[name])}", fontsize=7, y=-0.22)
        which = "The parts" if len(shown) == len(sizes_m) else f"The {len(shown)} largest parts"
        return picture(figure, f"{which}, each at its own scale, with its number and longest side")


def _length(length_m: float) -> str:
    return f"{number(length_m)} m" if length_m >= 1 else f"{number(1e3 * length_m)} mm"


def _show(axes: Axes, scene: Scene, colours: Floats, *, pixels: int) -> float:
    """Draw the scene in parallel projection, and give the picture's width in metres."""
    points = scene.triangles.reshape(-1, 3)
    (left, right), (low, high), (_, front) = (
        (each.min(), each.max()) for each in (np.array([_RIGHT, _UP, _EYE]) @ points.T)
    )
    step = max(right - left, high - low) / (pixels - 8)
    across = np.arange(left - 4 * step, right + 4 * step, step)
    upward = np.arange(high + 4 * step, low - 4 * step, -step)
    origins = across[None, :, None] * _RIGHT + upward[:, None, None] * _UP + (front + 8 * step) * _EYE
    crossings = scene.cast(origins.reshape(-1, 3), -_EYE)
    hit = np.diff(crossings.offsets) > 0
    first = crossings.offsets[:-1][hit]
    normals: Floats = np.zeros((len(hit), 3))
    parts: Integers = np.full(len(hit), -1, np.int32)
    normals[hit] = scene.normals[crossings.triangle[first]] * -np.sign(crossings.cosine[first])[:, None]
    parts[hit] = crossings.part[first]
    image: Floats = np.ones((len(hit), 3))
    image[hit] = colours[parts[hit]] * (0.62 + 0.42 * np.maximum(normals[hit] @ _LIGHT, 0))[:, None]
    shape = len(upward), len(across)
    image, normals, parts = image.reshape(*shape, 3), normals.reshape(*shape, 3), parts.reshape(shape)
    for axis in (0, 1):  # a dark line where the part changes or its surface folds
        folds = (normals * np.roll(normals, 1, axis)).sum(axis=2) < 0.8
        image[(parts != np.roll(parts, 1, axis)) | (folds & (parts >= 0))] = 0.2
    axes.imshow(image.clip(0, 1), extent=(0, step * shape[1], 0, step * shape[0]))
    axes.set_axis_off()
    return float(step * shape[1])


def _scale_bar(axes: Axes, width_m: float) -> None:
    power = 10.0 ** math.floor(math.log10(width_m / 3))
    length_m, below_m = max(each * power for each in (1, 2, 5) if each * power <= width_m / 3), -0.03 * width_m
    axes.plot([0, length_m], [below_m] * 2, color="black", linewidth=1.5, solid_capstyle="butt")
    axes.text(length_m + 0.02 * width_m, below_m, _length(length_m), va="center")
    axes.set_ylim(2 * below_m, None)
