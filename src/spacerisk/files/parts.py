"""Reading a parts list or a mass budget, under the headings and the names of shapes that people use."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.ledger import warn
from spacerisk.files.lists import Column, Heading, Layout, Listing, read_listings
from spacerisk.names import fold


def _forms(words: str, *forms: str) -> str:
    return "|".join(form.format(word) for form in forms for word in words.split("|"))


def _size(words: str) -> Heading:
    return Heading(_forms(words, "{}", "size {}", "dimension {}", "dimensions {}", "dim {}", "{} size", "{} dim"), "m")


_MASS = "mass|weight|wt|masse"
_EACH = ("{} each", "each {}", "unit {}", "{} unit", "{} ea", "piece {}", "item {}", "part {}", "single {}")
_PER = ("{} per unit", "{} per item", "{} per piece", "{} per part", "{} piece", "{} item", "{} of one", "unitary {}")
_BASES = (
    "{}",
    "dry {}",
    "{} CBE",
    "CBE {}",
    "estimated {}",
    "est {}",
    "actual {}",
    "measured {}",
    "{} with margin",
    "{} incl margin",
)
MASSES = ("mass_each", "mass", "mass_total")
SIZES = ("diameter", "width", "length", "height", "depth", "thickness", "x", "y", "z")
_LAYOUT = Layout(
    {
        "name": Heading(
            "part name|component name|item name|object name|component|part|object|item|equipment|unit|element|"
            "designation|description|part description|item description|nom"
        ),
        "id": Heading("row num|row number|row|item no|item number|no|nr|number|#|index|ref|part number|part no|p/n"),
        "quantity": Heading("qty|count|pieces|pcs|total qty|total quantity|qty total|number of|no. of|no. off|qté", ""),
        "quantity_per_parent": Heading(_forms("qty|quantity", "{} per parent", "{} per assembly", "{} per assy"), ""),
        "material": Heading("materials|material type|main material|primary material|material name|mat|matl|matériau"),
        "shape": Heading("body type|shape type|geometry|form|body|primitive|object shape|object type|type|forme"),
        "mass_each": Heading(_forms(_MASS, *_EACH, *_PER) + "|thermal mass|each", "kg"),
        "mass_total": Heading(
            _forms(_MASS, "total {}", "{} total", "extended {}", "line {}") + "|total|subtotal", "kg"
        ),
        "mass": Heading(_forms(_MASS, *_BASES) + "|CBE|MEV", "kg"),
        "parent": Heading(
            "parent name|parent part|parent object|parent component|parent item|parent id|parent row|parent no|"
            "parent assembly|inside|inside of|contained in|container|housed in|located in|within"
        ),
        "diameter": _size("diameter|dia|diam|outer diameter|outside diameter|OD|Ø|⌀|D|diamètre"),
        "inner_diameter": _size("inner diameter|inside diameter|internal diameter|inner dia|bore"),
        "top_diameter": _size("top diameter|small diameter|tip diameter"),
        "radius": _size("radius|R|outer radius"),
        "width": _size(
            "width|diameter/width|width/diameter|dia/width|width/dia|"
            "diameter or width|dia or width|width or dia|width or diameter|W"
        ),
        "length": _size("length|L|len|longueur"),
        "height": _size("height|H|height/thickness|thickness/height|hauteur"),
        "depth": _size("depth"),
        "thickness": _size("thickness|T|thk"),
        "wall_thickness": _size("wall thickness|wall"),
        **{
            axis: Heading(f"{_size(axis).others}|size {n}|dimension {n}|dim {n}", "m")
            for n, axis in enumerate("xyz", 1)
        },
        "size": Heading(
            "sizes|dimensions|dimension|dims|envelope|"
            + _forms("LxWxH|WxLxH|WxHxD|LxWxT|XxYxZ|LWH", "{}", "size {}", "dimensions {}"),
            "m",
        ),
    },
    (*MASSES, "material"),
)
_SHAPES = {
    "box": "box|cuboid|block|brick|rectangular|rectangular box|rectangular prism|rectangle|prism|parallelepiped",
    "cube": "cube",
    "sphere": "sphere|spherical|ball",
    "cylinder": "cylinder|cylindrical|cyl|rod|disc|disk|wire|pin|round bar|circular plate",
    "plate": "plate|flat plate|flat|sheet|panel|board|rectangular plate|thin plate",
    "cone": "cone|conical|frustum|truncated cone",
    "ring": "ring|tube|pipe|annulus|washer",
}
SHAPE_NAMES = ("box", "sphere", "cylinder", "plate", "cone", "ring")
_SHAPE_OF = {fold(word): shape for shape, words in _SHAPES.items() for word in words.split("|")}


def read_parts(path: Path, *, text: str | None = None) -> list[Listing]:
    """The tables of a parts list: one for each sheet."""
    listings = read_listings(path, _LAYOUT, text=text)
    for each in listings:
        if each.columns.keys().isdisjoint(MASSES):
            fix = "Head one 'Mass each (kg)' or 'Total mass (g)'."
            raise InputError("no column gives a mass", fix=fix, file=each.table.file, line=each.table.line)
        _settle_type(each)
        _settle_axes(each)
        _settle_number(each)
        if is_from_das(each):
            for name in ("mass_each", *SIZES):
                if (column := each.columns.get(name)) and not column.unit:
                    each.columns[name] = Column(column.heading, "kg" if name == "mass_each" else "m")
    return listings


def is_from_das(listing: Listing) -> bool:
    """Whether the headings are those of DAS's table, which is in kg and m and does not say so."""
    return [fold(listing.heading(name)) for name in ("mass_each", "shape")] == ["thermalmass", "bodytype"]


def shape_named(text: str) -> str | None:
    """One of `SHAPE_NAMES`, or "cube". A part is hollow if its mass says so, so that word changes nothing."""
    return _SHAPE_OF.get(fold(re.sub(r"(?i)\b(solid|hollow|shell)\b", "", text)))


def _settle_type(listing: Listing) -> None:
    """A column headed "Type" holds shapes only if some of its cells are shapes."""
    heading = listing.heading("shape")
    if fold(heading) == "type" and not any(shape_named(row.cells.get(heading, "")) for row in listing.table):
        listing.table.warn_of_unread([listing.columns.pop("shape").heading])


def _settle_axes(listing: Listing) -> None:
    """Beside other sizes, X, Y and Z are a position or a centre of mass, which is not read."""
    if _any_of(listing, ("width", "length", "height", "size")) and (axes := _any_of(listing, "xyz")):
        listing.table.warn_of_unread([listing.columns.pop(axis).heading for axis in axes])


def _settle_number(listing: Listing) -> None:
    """A column headed "No." may number the rows or count the pieces. With no other count, its cells tell which."""
    if "id" not in listing.columns or _any_of(listing, ("quantity", "quantity_per_parent")):
        return
    heading, title = listing.heading("id"), listing.table.title
    cells = [row.cells[heading] for row in listing.table if row.has(heading)]
    if (
        fold(heading) in ("no", "nr", "number", "")
        and cells
        and all(cell.isdecimal() and len(cell) < 9 for cell in cells)
    ):
        numbers = list(map(int, cells))
        # Numbers may go on from another sheet, and skip a deleted row.
        rises = all(earlier < later for earlier, later in pairwise(numbers))
        if rises and (len(numbers) > 3 or numbers == [1] or 0 < numbers[-1] - numbers[0] == len(numbers) - 1):
            warn(f"{title}: '{heading}' is read as the row's number. If it is the quantity, head it 'Qty'.")
        else:
            listing.columns["quantity"] = listing.columns.pop("id")
            warn(f"{title}: '{heading}' is read as the quantity. If it is the row's number, head it 'Row'.")


def _any_of(listing: Listing, columns: Iterable[str]) -> list[str]:
    return [column for column in columns if column in listing.columns]
