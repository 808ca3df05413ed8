"""The product structure of a STEP assembly, rewritten so that every body comes out of the mesher apart and traceable.

Open CASCADE's export merges the solids of a product and loses the names of sub-assemblies. So each solid becomes a
product of its own, each linked file is placed within the product that stands for it, and every product and
occurrence is renamed to a tag, by which its names are looked up afterwards.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.access import may_access
from spacerisk.files.travel import linked_path
from spacerisk.geometry.readers.step_entities import EXPORT_AGAIN, Entities, references, string

_DEFINITIONS = ("PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")
_BODIES = {
    "MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP", "SHELL_BASED_SURFACE_MODEL", "FACE_BASED_SURFACE_MODEL",
    "TESSELLATED_SOLID", "TESSELLATED_SHELL",
}  # fmt: skip
# Shapes that stay with their product. An entity of several kinds at once, such as a faceted solid with voids, is "".
_OTHER_SHAPES = {"MAPPED_ITEM", "CSG_SOLID", "TRIANGULATED_SURFACE_SET", "COMPLEX_TRIANGULATED_SURFACE_SET", ""}
_STEP_FILE = re.compile(r".*\.(?:step|stp|p21)", re.IGNORECASE)
_MOST_PLACEMENTS, _MAX_DEPTH = 1_000_000, 100


@dataclass(eq=False)
class Occurrence:
    """One use of a product. A `body` is a solid of its parent, and a `link` is the root of the parent's own file."""

    tag: str
    product: Product
    names: tuple[str, ...] = ()
    role: str = "use"


@dataclass(eq=False)
class Product:
    """A part or an assembly. `lost` says why its linked file was not read."""

    tag: str
    definition: int
    names: tuple[str, ...]
    representations: list[int] = field(default_factory=list)
    children: list[Occurrence] = field(default_factory=list)
    has_shape: bool = False
    body_name: str = ""
    lost: str = ""


class Structure:
    """A STEP file with the files that it links to. `roots` are the products that no other holds."""

    def __init__(self, path: Path) -> None:
        self.entities = Entities()
        self._roots_of: dict[Path, list[Product]] = {}
        self._products: list[Product] = []
        self._documents: dict[Product, list[int]] = {}
        self.roots = self._load(path, ())
        self._check_size(path)

    def _load(self, path: Path, within: tuple[Path, ...]) -> list[Product]:
        if (resolved := path.resolve()) in within or len(within) > _MAX_DEPTH:
            cause = f"its parts link back to it, or lie more than {_MAX_DEPTH} files deep"
            raise InputError(cause, fix="Export the assembly as one file.", file=path)
        if resolved not in self._roots_of:
            kinds = self.entities.load(path)
            products = {number: self._product(number) for kind in _DEFINITIONS for number in kinds.get(kind, ())}
            self._find_representations(kinds, products)
            held = self._find_occurrences(kinds, products)
            links = self._find_links(kinds, products)
            for product in products.values():
                self._split(product)
                if links.get(product) and not (product.has_shape or product.children):
                    self._follow(product, links[product], path, (*within, resolved))
            self._roots_of[resolved] = [each for each in products.values() if each not in held]
        return self._roots_of[resolved]

    def _product(self, definition: int) -> Product:
        entities = self.entities
        number = entities.parameters(entities.parameters(definition)[2])[2]
        identifier, name = map(string, entities.parameters(number)[:2])
        product = Product(f"@{definition}", definition, tuple(filter(None, (name, identifier))) or ("part",))
        self._products.append(product)
        if entities.kind(number) == "PRODUCT":
            # Several definitions may share a product, and each needs its own tag.
            entities.rename(own := entities.add(entities.text[number]), product.tag, 2)
            formation = entities.add(f"PRODUCT_DEFINITION_FORMATION('','',#{own})")
            context = _listed(references(entities.parameters(definition)[3]))
            self._documents[product] = references(entities.parameters(definition)[4])
            entities.text[definition] = f"PRODUCT_DEFINITION('','',#{formation},{context or '$'})"
        return product

    def _find_representations(self, kinds: dict[str, list[int]], products: dict[int, Product]) -> None:
        parameters = self.entities.parameters
        related: dict[int, list[int]] = {}
        for number in kinds.get("SHAPE_REPRESENTATION_RELATIONSHIP", ()):
            if len(pair := references(parameters(number)[2:4])) == 2:
                related.setdefault(pair[0], []).append(pair[1])
                related.setdefault(pair[1], []).append(pair[0])
        for number in kinds.get("SHAPE_DEFINITION_REPRESENTATION", ()):
            shape, representation = parameters(number)[:2]
            for owner in references(parameters(shape)[2]):
                if owner in products:
                    products[owner].representations += references(representation)
        main = {number for product in products.values() for number in product.representations}
        for product in products.values():
            others = [each for number in product.representations for each in related.get(number, ())]
            product.representations += [each for each in dict.fromkeys(others) if each not in main]

    def _find_occurrences(self, kinds: dict[str, list[int]], products: dict[int, Product]) -> set[Product]:
        held = set()
        for number in kinds.get("NEXT_ASSEMBLY_USAGE_OCCURRENCE", ()):
            found = self.entities.parameters(number)
            if len(pair := [products[each] for each in references(found[3:5]) if each in products]) == 2:
                identifier, name, description = map(string, found[:3])
                names = tuple(filter(None, (description, name))) or tuple(filter(None, [identifier]))
                pair[0].children.append(Occurrence(f"@{number}", pair[1], names))
                held.add(pair[1])
                self.entities.rename(number, f"@{number}", 3)
        return held

    def _find_links(self, kinds: dict[str, list[int]], products: dict[int, Product]) -> dict[Product, list[str]]:
        """The names of the files that each product refers to. They are then blanked, so that the mesher opens none."""
        entities, parameters = self.entities, self.entities.parameters
        files = {number: [string(parameters(number)[0])] for number in kinds.get("DOCUMENT_FILE", ())}
        for number in kinds.get("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT", ()):
            name, _, source, items = parameters(number)[:4]
            place = next((string(each[0]) for each in parameters(source) if each and isinstance(each, list)), "")
            for item in references(items):
                if item in files:
                    files[item][:0] = [string(name), f"{place}/{string(name)}" if place else "", place]
            entities.rename(number, "", 1)
        for number in files:
            entities.rename(number, "", 2)
        for number in kinds.get("EXTERNAL_SOURCE", ()):
            entities.text[number] = "EXTERNAL_SOURCE(IDENTIFIER(''))"
        documents = {product: self._documents.pop(product, []) for product in products.values()}
        for number in kinds.get("APPLIED_DOCUMENT_REFERENCE", ()):
            for item in references(parameters(number)[2]):
                if item in products:
                    documents[products[item]] += references(parameters(number)[0])
        owners = {number: product for product in products.values() for number in product.representations}
        for number in kinds.get("PROPERTY_DEFINITION_REPRESENTATION", ()):
            for representation in references(parameters(number)[1]):
                if representation in owners:
                    documents[owners[representation]] += references(parameters(parameters(number)[0])[2])
        return {
            product: [name for number in numbers for name in files.get(number, ()) if name]
            for product, numbers in documents.items()
        }

    def _split(self, product: Product) -> None:
        """Makes a product of each body, unless that is all that the product holds."""
        entities = self.entities
        items = {number: references(entities.parameters(number)[1]) for number in product.representations}
        bodies = {item: number for number in items for item in items[number] if entities.kind(item) in _BODIES}
        product.has_shape = any(entities.kind(item) in _OTHER_SHAPES for each in items.values() for item in each)
        whole = all(entities.kind(number) for number in bodies.values())
        if not whole or (len(bodies) == 1 and not (product.children or product.has_shape)):
            product.has_shape = True
            product.body_name = string(entities.parameters(next(iter(bodies)))[0]) if len(bodies) == 1 else ""
            return
        for item, number in bodies.items():
            context = _listed(references(entities.parameters(number)[2]))
            own = entities.add(f"{entities.kind(number)}('',(#{item}),{context})")
            body = self._new_product(product, own)
            self._place(body, product, "body", (string(entities.parameters(item)[0]) or "body",))
        for number in set(bodies.values()):
            kept = [item for item in items[number] if item not in bodies] or [self._origin()]
            context = _listed(references(entities.parameters(number)[2]))
            entities.text[number] = f"SHAPE_REPRESENTATION('',({_listed(kept)}),{context})"

    def _follow(self, product: Product, names: list[str], path: Path, within: tuple[Path, ...]) -> None:
        readable = [name for name in names if _STEP_FILE.fullmatch(name)]
        found = next((each for name in readable for each in _files_named(name, path.parent)), None)
        if found is None:
            product.lost = f"'{(readable or names)[0][:200]}', which is not {'there' if readable else 'a STEP file'}"
            return
        roots = [root for root in self._load(found, within) if root.representations]
        if not roots:
            product.lost = f"'{found.name}', which holds no product with a shape"
            return
        if not product.representations:
            product.lost = f"'{found.name}', but the assembly does not say where it lies"
            return
        for root in roots:
            self._place(root, product, "link")

    def _new_product(self, parent: Product, representation: int) -> Product:
        add = self.entities.add
        tag, application = f"@{representation}", add("APPLICATION_CONTEXT('')")
        context = add(f"PRODUCT_CONTEXT('',#{application},'mechanical')")
        product = add(f"PRODUCT('{tag}','{tag}','',(#{context}))")
        formation = add(f"PRODUCT_DEFINITION_FORMATION('','',#{product})")
        stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',#{application},'design')")
        definition = add(f"PRODUCT_DEFINITION('','',#{formation},#{stage})")
        shape = add(f"PRODUCT_DEFINITION_SHAPE('','',#{definition})")
        add(f"SHAPE_DEFINITION_REPRESENTATION(#{shape},#{representation})")
        self._products.append(Product(tag, definition, parent.names, [representation], has_shape=True))
        return self._products[-1]

    def _place(self, child: Product, parent: Product, role: str, names: tuple[str, ...] = ()) -> None:
        """Adds an occurrence of the child at the parent's origin."""
        add, origin = self.entities.add, self._origin()
        motion = add(f"ITEM_DEFINED_TRANSFORMATION('','',#{origin},#{origin})")
        tag = f"@{motion}"
        use = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{tag}','{tag}','{tag}',#{parent.definition},#{child.definition},$)")
        relation = add(
            f"(REPRESENTATION_RELATIONSHIP('','',#{child.representations[0]},#{parent.representations[0]})"
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        shape = add(f"PRODUCT_DEFINITION_SHAPE('','',#{use})")
        add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relation},#{shape})")
        parent.children.append(Occurrence(tag, child, names, role))

    def _origin(self) -> int:
        point = self.entities.add("CARTESIAN_POINT('',(0.,0.,0.))")
        return self.entities.add(f"AXIS2_PLACEMENT_3D('',#{point},$,$)")

    def _check_size(self, path: Path) -> None:
        """Refuses an assembly that holds itself, or that unfolds without bound."""
        graph = {product: [each.product for each in product.children] for product in self._products}
        count, depth = dict[Product, int](), dict[Product, int]()
        try:
            for product in TopologicalSorter(graph).static_order():
                count[product] = 1 + sum(count[child] for child in graph[product])
                depth[product] = 1 + max((depth[child] for child in graph[product]), default=0)
        except CycleError as error:
            cause = f"the assembly '{error.args[1][0].names[0]}' holds itself"
            raise InputError(cause, fix=EXPORT_AGAIN, file=path) from None
        if sum(count[root] for root in self.roots) > _MOST_PLACEMENTS or max(depth.values(), default=0) > _MAX_DEPTH:
            cause = f"the assembly places over {_MOST_PLACEMENTS:,} parts, or is over {_MAX_DEPTH} levels deep"
            raise InputError(cause, fix="Leave out small parts such as fasteners.", file=path)


def _listed(numbers: list[int]) -> str:
    return ",".join(f"#{number:d}" for number in numbers)


def _files_named(name: str, folder: Path) -> Iterator[Path]:
    """The file at the path that is written; or else, as when a folder was moved, its namesake beside the assembly."""
    written = Path(name.replace("\\", "/"))
    try:
        near = [each for each in sorted(folder.iterdir()) if each.name.casefold() == written.name.casefold()]
        places = (linked_path(folder, name), folder / written.name, *near)
        yield from filter(Path.is_file, filter(may_access, places))
    except (OSError, ValueError):
        return
