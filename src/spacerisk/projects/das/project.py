"""A DAS folder as a draft for each of its payloads and rocket bodies."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files import parse_number
from spacerisk.names import fold, suggest
from spacerisk.projects.das import tables
from spacerisk.projects.das.log import LoggedRun, read_log
from spacerisk.projects.das.materials import own_materials
from spacerisk.projects.das.reentry import Tree, add_reentry, trees_of
from spacerisk.projects.das.spacecraft import add_logged_results, add_spacecraft, date_of_year, released_object
from spacerisk.projects.das.surfaces import Surface, add_surfaces, attitude_of, surfaces_of
from spacerisk.projects.das.tables import Row, read_rows
from spacerisk.projects.draft import CASUALTIES, EVERYTHING, Draft, quoted, tidy, unique_names
from spacerisk.projects.folder import File
from spacerisk.projects.text import Inline, Place, Sourced

TOOL = "DAS"
SETTINGS = "das.prj"
MARKS = (SETTINGS, tables.PAYLOADS.file, tables.ROCKET_BODIES.file, tables.REENTRY.file)
"""A folder that holds one of these is a DAS project."""

_LAYOUTS = (tables.PAYLOADS, tables.ROCKET_BODIES, tables.DEBRIS, tables.REENTRY, tables.SURFACES, tables.MATERIALS)
_SAME_MASS = 0.01


def das_drafts(folder: Path, files: Mapping[str, File]) -> list[Draft]:
    """The payloads and then the rocket bodies. `files` are the folder's own, by their names in lower case."""
    read = {layout.file: read_rows(files.get(layout.file), layout) for layout in _LAYOUTS}
    payloads, stages, debris, parts, surfaces, materials = (rows or [] for rows in read.values())
    if not (rows := [*payloads, *stages]):
        file = files.get(tables.PAYLOADS.file)
        cause = "the project has no payload and no rocket body" if file else "the project has no payloads.csv"
        fix = "Add one in DAS's Mission Editor and save the project, or copy the folder again if it is cut short."
        raise InputError(cause, fix=fix, file=file.path if file else folder)
    names = unique_names([row.text("name") for row in rows])
    drafts = [Draft(name, TOOL, row.place) for name, row in zip(names, rows, strict=True)]
    logged = files.get("activitylog") or files.get("activitylog.txt")
    log = read_log(logged, drafts[0].text_of_results(logged)) if logged else []
    year, start = _launch(files.get(SETTINGS), log, drafts)
    trees, own = _trees_by_spacecraft(trees_of(parts), drafts), own_materials(materials)
    critical = _surfaces_by_spacecraft(surfaces_of(surfaces), drafts)
    for draft, row in zip(drafts, rows, strict=True):
        tree, plates = trees.get(draft.name), critical.get(draft.name)
        draft.requirements["standards"] = ["nasa-8719"]
        add_spacecraft(draft, row, start, attitude_of(plates) if plates else None)
        add_logged_results(draft, row, year, log)
        # Disposal fails through the critical surfaces alone.
        add_reentry(draft, tree, own, log, extra={"role": "structure"} if plates else {})
        if plates:
            add_surfaces(draft, plates)
        if tree:
            _compare_masses(draft, tree, row.number("mass"))
        _leave_unknown_columns(draft, (rows or [] for rows in read.values()))
    only_logged = next((run for run in reversed(log) if run.kind.startswith("4.3") and run.inputs and not debris), None)
    _add_released(drafts, debris, stated=read[tables.DEBRIS.file] is not None and not only_logged)
    if only_logged:
        what = "The log has released objects, and debris.csv has none: list them, or declare that there are none."
        drafts[0].leave("logged-debris", what, only_logged.place)
    _leave_logged_spacecraft(drafts, log)
    _leave_drawing(drafts[0], files.get("xsectional.csv"))
    return drafts


def _launch(settings: File | None, log: list[LoggedRun], drafts: list[Draft]) -> tuple[float | None, Sourced | None]:
    """The decimal year of launch, and its date as the first phase states it."""
    for line, text in enumerate(settings.text().split("\n") if settings else (), 1):
        key, _, value = text.partition("=")
        if settings and fold(key) == "launchyear" and value.strip():
            place = settings.at(line)
            try:
                year = parse_number(value, decimal_mark="," if "," in value else ".")
            except InputError as error:
                raise place.error(error.problems[0].cause, "Give a decimal year.", "LaunchYear") from None
            return year, Sourced(date_of_year(year, place, "LaunchYear"), place, f"launch year {value.strip()}")
    logged = (run.input("Start Year") for run in reversed(log) if run.kind in ("4.6", "4.5-1"))
    entry = next((entry for entry in logged if entry and entry.number), None)
    for draft in drafts:
        source = "that of the log's last run is taken" if entry else "the mission has no date"
        place = entry.place if entry else settings.at() if settings else draft.place
        draft.leave("launch-year", f"No das.prj gives the launch year, so {source}.", place)
    if entry is None or entry.number is None:
        return None, None
    return entry.number, Sourced(date_of_year(entry.number, entry.place, "Start Year"), entry.place, "from the log")


def _trees_by_spacecraft(trees: list[Tree], drafts: list[Draft]) -> dict[str, Tree]:
    """Trees go by name. One that is left over goes to the one spacecraft that is, which was renamed."""
    found: dict[str, Tree] = {}
    named, spare = {fold(draft.name): draft.name for draft in drafts}, []
    for tree, name in zip(trees, unique_names([tree.name for tree in trees]), strict=True):
        owner = name if name in named.values() else named.get(fold(name))
        if owner and owner not in found:
            found[owner] = tree
        else:
            spare.append(tree)
    bare = [draft.name for draft in drafts if draft.name not in found]
    if len(spare) == len(bare) == 1:
        found[bare[0]] = spare.pop()
    for tree in (tree for tree in spare if tree.parts):
        what = f"The parts of '{tree.name}' are not flown, since no payload or rocket body has that name."
        for draft in drafts:
            draft.leave("parts", what, tree.root.place, may_flatter=CASUALTIES)
    return found


def _surfaces_by_spacecraft(surfaces: dict[str, list[Surface]], drafts: list[Draft]) -> dict[str, list[Surface]]:
    found: dict[str, list[Surface]] = {}
    names = [draft.name for draft in drafts]
    named = {fold(name): name for name in reversed(names)}
    for payload, plates in ((payload, plates) for payload, plates in surfaces.items() if plates):
        owner = payload if payload in names else named.get(fold(payload))
        if owner is None and not len(drafts) == len(surfaces) == 1:
            raise plates[0].row.error("payload", f"there is no payload '{payload}'", suggest(payload, names))
        found.setdefault(owner or names[0], []).extend(plates)
    return found


def _compare_masses(draft: Draft, tree: Tree, mass_kg: float) -> None:
    if tree.parts and abs((entering_kg := tree.root.optional("mass") or mass_kg) / mass_kg - 1) > _SAME_MASS:
        what = f"The re-entry table gives the spacecraft {entering_kg:g} kg, and its final {mass_kg:g} kg is used."
        flown_kg = sum(part.mass_kg * part.pieces for part in tree.parts)
        hides_mass = entering_kg > max(mass_kg, flown_kg * (1 + _SAME_MASS))
        draft.leave("reentry-mass", what, tree.root.place, may_flatter=CASUALTIES if hides_mass else ())


def _leave_unknown_columns(draft: Draft, read: Iterable[list[Row]]) -> None:
    for rows in read:
        if filled := [row for row in rows if row.others]:
            columns = quoted(column.strip("'") for row in filled for column in row.others)
            what = f"DAS 3 has no column {columns}, so those cells are not read."
            draft.leave("columns", what, filled[0].place, may_flatter=EVERYTHING)


def _add_released(drafts: list[Draft], rows: list[Row], *, stated: bool) -> None:
    """DAS keeps one list for the whole mission, and the first spacecraft takes it."""
    if rows:
        names = unique_names([tidy(row.text("name")) for row in rows])
        drafts[0].section("disposal")["released"] = dict(zip(names, map(released_object, rows), strict=True))
    for draft in drafts[bool(rows) :] if stated else ():
        comment = f"The released objects are with '{drafts[0].name}'." if rows else "debris.csv lists none."
        draft.requirements["declared"] = Sourced(Inline(released_objects=0), comment=comment)


def _leave_logged_spacecraft(drafts: list[Draft], log: list[LoggedRun]) -> None:
    names = {fold(draft.name) for draft in drafts}
    logged = (entry for run in log if run.kind in ("4.6", "4.5-1") and (entry := run.input("Space Structure Name")))
    if gone := [entry for entry in logged if fold(entry.text) not in names]:
        what = f"The log also has runs of {quoted(entry.text for entry in gone)}, which the tables no longer hold."
        drafts[0].leave("logged-spacecraft", what, gone[-1].place)


def _leave_drawing(draft: Draft, file: File | None) -> None:
    if file and len([line for line in draft.text_of_results(file).split("\n") if line.strip(",; \t")]) > 2:
        what = "The shapes of DAS's cross-section tool are not read: the payload's area-to-mass ratio gives the area."
        draft.leave("cross-section-shapes", what, Place(file.path))
