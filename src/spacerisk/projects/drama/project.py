"""A DRAMA project as a draft for each of its cases, each of which joins OSCAR's input to SARA's."""

from collections import defaultdict
from pathlib import Path

from spacerisk.names import fold
from spacerisk.projects.draft import Draft, tidy, unique
from spacerisk.projects.drama import oscar
from spacerisk.projects.drama.elements import read_xml
from spacerisk.projects.drama.histories import add_fates
from spacerisk.projects.drama.objects import read_objects
from spacerisk.projects.drama.oscar_input import OscarInput, read_oscar_input
from spacerisk.projects.drama.sara import add_sara
from spacerisk.projects.folder import File, file_on_disk, files_in_folder

TOOL = "DRAMA"
OSCAR_INPUT, OBJECTS, SETTINGS = "oscar.inp", "objects.xml", "sara.xml"
_MATERIALS = ("materials.xml", "material_database.xml")
_UNREAD = {
    "ares": "ARES's collision avoidance is not read: see `disposal.avoidance`.",
    "midas": "MIDAS's impact assessment is not read: see `environment`, `walls` and `components`.",
    "croc": "CROC's shapes are not read: the cross-section is OSCAR's, or else that of SARA's objects.",
}
_OWN_FOLDERS = {"oscar", "sara", "reentry", "risk", "montecarlo", "input", "output", *_UNREAD}
_CASUALTY_LIMIT = 1e-4
_SAME_MASS = 1.25


def drama_files(path: Path) -> list[File]:
    """The files of the module that one input belongs to: those beside it, its outputs and the project's materials."""
    folder, is_oscar = path.parent, path.suffix.lower() == ".inp"
    names = (".oop",) if is_oscar else (OBJECTS, SETTINGS, *_MATERIALS, ".txt")
    given = file_on_disk(path, folder)
    role = OSCAR_INPUT if is_oscar else SETTINGS if b"<sara" in given.read()[:4096] else OBJECTS
    others = [file for file in files_in_folder(folder, depth=0) if file.inner.name != role] + _around(folder)
    given = File(given.inner.with_name(role), given.path, given.read)
    return [given, *(file for file in others if file.inner.name.endswith(names) and file.path != path)]


def _around(folder: Path) -> list[File]:
    """What DRAMA keeps outside a module's `input` folder: its `output` beside it, and the materials above it."""
    found: list[File] = []
    folder = folder.resolve()
    if folder.name.lower() == "input" and (folder.parent / "output").is_dir():
        found += files_in_folder(folder.parent / "output", depth=0)
    while folder.name.lower() in _OWN_FOLDERS and folder != folder.parent:
        folder = folder.parent
        found += [file_on_disk(path, folder) for name in _MATERIALS if (path := folder / name).is_file()]
    return found


def drama_drafts(path: Path, files: list[File]) -> list[Draft]:
    """A draft for each case that has an input of OSCAR or SARA. A case is the folder above the modules' own."""
    cases: dict[tuple[str, ...], list[File]] = defaultdict(list)
    for file in files:
        parts = file.inner.parts[:-1]
        cases[parts[: next((n for n, part in enumerate(parts) if part in _OWN_FOLDERS), len(parts))]].append(file)
    if path.is_dir():
        cases[()] += _around(path)
    drafts: list[Draft] = []
    for case in sorted(cases, key=lambda case: (case[-1:] != ("default",), case)):
        above = [file for depth in reversed(range(len(case))) for file in cases.get(case[:depth], ())]
        if draft := _draft(cases[case], above, path):
            draft.name = unique(draft.name, [each.name for each in drafts])
            drafts.append(draft)
    return drafts


def _one(files: list[File], name: str) -> File | None:
    """A module's own input, before any copy that a run left in another folder."""
    found = [file for file in files if file.inner.name == name]
    own = [file for file in found if not {"output", "montecarlo", "risk"} & set(file.inner.parts)] or found
    if len(own) > 1 and own[0].read() != own[1].read():
        raise own[1].at().error(f"the project has another {name}, {own[0].path}", "Give the one that you mean.")
    return own[0] if own else None


def _draft(files: list[File], above: list[File], path: Path) -> Draft | None:
    orbit_file, objects_file, settings_file = (_one(files, name) for name in (OSCAR_INPUT, OBJECTS, SETTINGS))
    if (first := orbit_file or objects_file) is None:
        if settings_file:
            raise settings_file.at().error(f"there is no {OBJECTS} beside it", "Copy SARA's whole folder.")
        return None
    given = read_oscar_input(orbit_file) if orbit_file else None
    settings = read_xml(settings_file, "sara") if settings_file and objects_file else None
    runs = [given.run if given else "", settings.word("runid") if settings else ""]
    name = next((run for run in runs if fold(run) not in ("", "oscar", "sara", "default")), path.resolve().stem)
    draft = Draft(tidy(name) or TOOL, TOOL, first.at())
    draft.section("disposal")
    if given:
        oscar.add_oscar(draft, given)
        oscar.add_oscar_result(draft, given, [file for file in files if file.inner.suffix == ".oop"])
    if objects_file:
        objects = read_objects(draft, objects_file)
        materials = [file for name in _MATERIALS for file in (*files, *above) if file.inner.name == name]
        add_sara(draft, objects, settings, materials, objects_file.at(), given["inclination"] if given else None)
        add_fates(draft, objects.parts, files)
        _join(draft, given, objects.mass_kg, objects_file)
    elif settings_file:
        draft.leave(
            "sara", f"SARA's settings have no {OBJECTS} beside them, so no re-entry is flown.", settings_file.at()
        )
    for module, what in _UNREAD.items():
        if file := next((file for file in files if module in file.inner.parts[:-1]), None):
            draft.leave(module, what, file.at())
    return draft


def _join(draft: Draft, given: OscarInput | None, mass_kg: float, objects: File) -> None:
    """Set the casualty limit where it can be judged, and say if the two modules are not about one spacecraft."""
    if given is None or (oscar.comes_down(given) and "controlled" not in draft.sections["disposal"]):
        comment = "ESA's limit of 1 in 10,000"
        draft.limit("disposal.reentry.expected_casualties", {"below": _CASUALTY_LIMIT}, objects.at(), comment)
    elif oscar.comes_down(given):
        what = "The casualty risk of a direct de-orbit is not judged: it needs the reliability of the manoeuvre."
        draft.leave("casualty-limit", what, objects.at())
    if given and not 1 / _SAME_MASS < mass_kg / given["mass"] < _SAME_MASS:
        what = (
            f"SARA's objects weigh {mass_kg:.4g} kg and OSCAR's spacecraft {given['mass']:.4g} kg, which the model "
            "takes. One may be DRAMA's default: to assess the other alone, unpack the project and give its folder."
        )
        draft.leave("masses", what, objects.at())
