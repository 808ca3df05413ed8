"""Telling which tool's project a path holds, and turning it into the text of a model."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.output import write_files
from spacerisk.files.text import no_such_file
from spacerisk.names import fold, suggest
from spacerisk.projects.draft import Draft, quoted
from spacerisk.projects.folder import File, files_in_archive, files_in_folder
from spacerisk.projects.text import Place, yaml_text

_ARCHIVES, _MODELS = (".dpz", ".zip"), (".yaml", ".yml")
_DAS_FILES = ("das.prj", "payloads.csv", "reentry.csv", "rocketbodies.csv")
_SARA_ROOT = re.compile(rb"(?:<[?!][^>]*>|[^<])*+<(?:objects|sara)[\s>]")


@dataclass(frozen=True)
class ImportedProject:
    """A DAS or DRAMA project as a model.

    Attributes
    ----------
    text : str
        The model, as commented YAML.
    not_carried : list of str
        What the project holds and the model does not, a sentence for each.
    spacecraft : list of str
        The spacecraft of the model: its own, and then those under `imported.others`.
    """

    text: str
    not_carried: list[str]
    spacecraft: list[str]
    places: dict[int, Place] = field(repr=False)

    def write(self, path: Path | str, *, overwrite: bool = False) -> Path:
        """Write the model. A file that holds anything else is replaced only with `overwrite`."""
        path = Path(path)
        if path.suffix.lower() not in _MODELS:
            raise InputError("a model's name ends in .yaml", fix="Give a name such as satellite.yaml.", file=path)
        if path.is_file() and not overwrite:
            with suppress(OSError):
                if path.read_bytes() == self.text.encode():
                    return path
            raise InputError(
                "this file exists already", fix="Give another --out, or replace it with --force.", file=path
            )
        write_files(path.parent, {path.name: self.text})
        return path


def is_project(path: Path) -> bool:
    """Whether a path is to be read as another tool's project, and not as a model or a fault tree."""
    if path.is_dir() or path.suffix.lower() in (*_ARCHIVES, ".inp") or path.name.lower() in _DAS_FILES:
        return True
    if path.suffix.lower() == ".xml" and path.is_file():
        with suppress(OSError), path.open("rb") as file:
            return bool(_SARA_ROOT.match(file.read(4096).replace(b"\0", b"")))
    return False


def read_project(path: Path, spacecraft: str | None = None) -> ImportedProject:
    """The model of a project, or of the one `spacecraft` in it."""
    if not path.exists():
        raise no_such_file(path)
    if not is_project(path):
        raise _not_a_project(path)
    first, *others = _chosen(_drafts(path), spacecraft, path)
    heading = (
        f"Imported from the {first.tool} project '{path.resolve().name}'. Its figures are spacerisk's own. The section "
        "`imported` lists what could not be carried over."
    )
    text, places = yaml_text(heading, {"format": 1, **first.model(others)}, first.place)
    sentences = first.sentences() + [f"{other.name}: {each}" for other in others for each in other.sentences()]
    return ImportedProject(text, sentences, [draft.name for draft in (first, *others)], places)


def _drafts(path: Path) -> list[Draft]:
    from spacerisk.projects.das.project import MARKS, das_drafts
    from spacerisk.projects.drama.project import drama_drafts, drama_files

    if path.is_file() and path.suffix.lower() not in _ARCHIVES and path.name.lower() not in _DAS_FILES:
        return drama_drafts(path, drama_files(path))
    if path.is_file() and path.suffix.lower() in _ARCHIVES:
        files = files_in_archive(path)
    else:
        path = path if path.is_dir() else path.parent
        files = files_in_folder(path, depth=0)
        if not any(file.inner.name in MARKS for file in files):
            # A DAS project below a model's folder is that model's export, and not what was meant.
            has_model = any(file.inner.suffix in _MODELS for file in files)
            files = [file for file in files_in_folder(path) if not (has_model and file.inner.name in MARKS)]
    folders = list(dict.fromkeys(file.path.parent for file in files if file.inner.name in MARKS))
    if len(folders) > 1:
        cause = f"this holds several DAS projects: {quoted(folder.name for folder in folders)}"
        raise InputError(cause, fix="Give the folder of one.", file=path)
    if folders:
        return das_drafts(folders[0], {file.inner.name: file for file in files if file.path.parent == folders[0]})
    if drafts := drama_drafts(path, files):
        return drafts
    raise _not_a_project(path, files)


def _chosen(drafts: list[Draft], name: str | None, path: Path) -> list[Draft]:
    if name is None:
        return drafts
    exact = [draft for draft in drafts if draft.name == name]
    if not (found := exact or [draft for draft in drafts if fold(draft.name) == fold(name)]):
        fix = suggest(name, [draft.name for draft in drafts])
        raise InputError(f"the project has no spacecraft '{name}'", fix=fix, file=path)
    return found[:1]


def _not_a_project(path: Path, files: list[File] | None = None) -> InputError:
    names = [file.inner.name for file in files or ()] or [path.name.lower()]
    if any(name.startswith("dmf_") for name in names):
        cause = "this is a project of DRAMA 4, and only those of version 3 are read"
        return InputError(cause, fix="Write the model by hand: see docs/from-drama-and-das.md.", file=path)
    fix = "Give a DAS 3 folder, an oscar.inp, a SARA folder with objects.xml, or a .dpz that holds one of those two."
    if models := [file for file in files or () if file.inner.suffix in _MODELS and path.is_dir()]:
        fix = f"For a model, give its file, such as {models[0].path}. {fix}"
    kind = "this folder holds no" if path.is_dir() else "this is not a"
    return InputError(f"{kind} project of DAS or DRAMA that can be read", fix=fix, file=path)
