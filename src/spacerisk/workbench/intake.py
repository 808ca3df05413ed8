"""Files that are dropped on the page: where they wait, what they are, and the new folder that they go to."""

from __future__ import annotations

import re
import shutil
import tempfile
import unicodedata
from collections.abc import AsyncIterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import spacerisk
from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.files.access import is_within, real_path
from spacerisk.files.output import write_files
from spacerisk.files.text import no_such_file
from spacerisk.model.document import MAX_BYTES
from spacerisk.model.splicing import inline
from spacerisk.projects.importing import is_project
from spacerisk.workbench.drafts import unused_path
from spacerisk.workbench.guard import MAX_UPLOAD_BYTES
from spacerisk.workbench.spacecraft import CAD_WITH_UNIT, CAD_WITHOUT_UNIT

MODELS = (".yaml", ".yml", ".json")
TABLES = (".csv", ".tsv", ".xlsx", ".txt")
_TREES = (".xml", ".opsa")
_MOST_FILES, _DEEPEST, _MOST_MODELS = 2000, 8, 12
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_FORMAT = re.compile(r"""(?m)(?:^|[{,]\s*)["']?format["']?\s*:\s*1""")


def safe_name(name: str) -> str:
    """A name for one file or folder that every system takes, and that is not hidden."""
    name = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*\u202a-\u202e]+', "_", unicodedata.normalize("NFC", name))
    stem, suffix = Path(name := name.strip(" .") or "file").stem, Path(name).suffix
    return (
        "_" * bool(_RESERVED.fullmatch(name))
        + stem.encode(errors="replace")[:150].decode(errors="ignore")
        + suffix[:20]
    )


class Uploads:
    """One drop's files wait in a private folder, which goes at the next drop. All together are capped."""

    def __init__(self) -> None:
        self._holder = tempfile.TemporaryDirectory(prefix="spacerisk-")
        self._drop, self._bytes, self._files = "", 0, 0
        self.folder = Path(self._holder.name) / "imported"

    async def receive(self, drop: str, name: str, chunks: AsyncIterable[bytes]) -> None:
        """Keep one file under its path within the drop, made safe."""
        if drop != self._drop:
            shutil.rmtree(self.folder, ignore_errors=True)
            self._drop, self._bytes, self._files = drop, 0, 0
        parts = [safe_name(part) for part in re.split(r"[/\\]", name) if part.strip(" .")] or ["file"]
        self._files += 1
        if self._files > _MOST_FILES or len(parts) > _DEEPEST:
            raise InputError(f"a drop takes at most {_MOST_FILES} files, {_DEEPEST} folders deep", fix="Drop fewer.")
        path = self.folder.joinpath(*parts)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with open(path, "xb") as file:
                async for chunk in chunks:
                    self._bytes += len(chunk)
                    if self._bytes > MAX_UPLOAD_BYTES:
                        fix = "Copy them into the model's folder yourself, and name them in the model."
                        raise InputError(f"the files are past the limit of {MAX_UPLOAD_BYTES / 1e6:.0f} MB", fix=fix)
                    file.write(chunk)
        except BaseException as error:
            shutil.rmtree(self.folder, ignore_errors=True)  # half a drop must not pass for a whole one
            if isinstance(error, OSError):
                raise InputError(f"{path.name} cannot be kept: {error.strerror}", fix="Drop it again.") from None
            raise

    def close(self) -> None:
        self._holder.cleanup()


@dataclass(frozen=True)
class Dropped:
    """What a drop is. `main` is the file or folder that matters, and `folder` holds it and what it names."""

    kind: Literal["model", "project", "tree", "table", "cad"]
    main: Path
    folder: Path


def identify(folder: Path) -> Dropped:
    entries = sorted(folder.iterdir()) if folder.is_dir() else []
    if len(entries) == 1 and entries[0].is_dir():
        return identify(entries[0])
    files = [entry for entry in entries if entry.is_file()]
    with spacerisk.file_access([folder]):
        if model := next(filter(_is_model, files), None):
            return Dropped("model", model, folder)
        if any(is_project(path) for path in folder.rglob("*") if path.is_file()):
            return Dropped("project", entries[0] if len(entries) == 1 else folder, folder)
    kinds: dict[Literal["tree", "table", "cad"], tuple[str, ...]] = {
        "cad": (*CAD_WITH_UNIT, *CAD_WITHOUT_UNIT),
        "table": TABLES,
        "tree": _TREES,
    }
    for kind, suffixes in kinds.items():
        if found := [file for file in files if file.suffix.lower() in suffixes]:
            return Dropped(kind, _outermost(found), folder)
    fix = "Drop a DAS folder, a DRAMA project, a parts list (CSV or xlsx), a CAD file or a model."
    raise InputError("this is no kind of file that spacerisk reads", fix=fix)


def _outermost(files: list[Path]) -> Path:
    """Of an assembly and its parts, the one file that no other names."""
    contents = {file: file.read_bytes().lower() for file in files} if len(files) > 1 else {}
    names = {file: file.name.lower().encode() for file in files}
    tops = [top for top in files if not any(names[top] in text for file, text in contents.items() if file != top)]
    if len(tops) != 1:
        raise InputError(f"{len(files)} files of one kind were dropped together", fix="Drop one at a time.")
    return tops[0]


def _is_model(path: Path) -> bool:
    with suppress(InputError):
        if path.suffix.lower() in MODELS:
            text = read_text(path, max_bytes=MAX_BYTES)
            return bool(_FORMAT.search(text)) and '"provenance"' not in text[:200]
    return False


def models_in(folder: Path) -> list[Path]:
    """The models in a folder and in those just below it, the latest first."""

    def candidates() -> Iterator[Path]:
        with suppress(OSError):
            for pattern in ("[!.]*.y*ml", "[!.]*/model.y*ml"):
                yield from (path for path in folder.glob(pattern) if is_within(path, frozenset({folder})))

    found = sorted(filter(Path.is_file, candidates()), key=lambda path: -path.stat().st_mtime)
    return list(filter(_is_model, found[:100]))[:_MOST_MODELS]


def new_model(parent: Path, name: str, text: str | None, dropped: Dropped | None = None) -> Path:
    """Make a new folder with the dropped files and a model of this text, or else the dropped one. Gives its path."""
    folder = unused_path(parent / safe_name(re.sub(r"[\s.]+", "-", name.strip().lower()) or "spacecraft"))
    if dropped:
        copy_into(folder, dropped)
    if dropped and text is None:
        return folder / dropped.main.name
    write_files(folder, {(model := unused_path(folder / "model.yaml")).name: text or ""})
    return model


def keep_in(folder: Path, dropped: Dropped) -> str:
    """Copy a drop into a model's folder, never over a file, and give the name by which the model finds it."""
    if list(dropped.folder.iterdir()) == [dropped.main]:
        path = unused_path(folder / dropped.main.name)
        write_files(folder, {path.name: dropped.main.read_bytes()})
        return path.name
    copy_into(inner := unused_path(folder / dropped.main.stem), dropped)
    return f"{inner.name}/{dropped.main.name}"


def copy_into(folder: Path, dropped: Dropped) -> None:
    """Copy a drop to a folder that is not there yet."""
    try:
        shutil.copytree(dropped.folder, folder, copy_function=shutil.copyfile)
    except OSError as error:
        raise InputError(f"cannot write to {folder.name}: {error.strerror or error}", fix="Make room.") from None


def model_from(parent: Path, dropped: Dropped) -> tuple[Path, list[str]]:
    """The new model for a dropped model, project or fault tree, with what could not be carried over."""
    name = dropped.folder.name if dropped.main.stem in ("model", "oscar") else dropped.main.stem
    if dropped.kind == "model":
        return new_model(parent, name, None, dropped), []
    if dropped.kind == "tree":
        return new_model(parent, name, _model_of_tree(dropped.main.name), dropped), []
    with spacerisk.file_access([dropped.folder]):
        imported = spacerisk.import_project(dropped.main)
    return new_model(parent, name, imported.text, dropped), list(imported.not_carried)


def model_to_open(path: Path, parent: Path) -> tuple[Path, list[str]]:
    """The model for a path on the command line, with what to tell the user. Other tools' files are left as they are."""
    if (inner := path / "model.yaml").is_file():
        return inner, []
    if not path.exists():
        raise no_such_file(path)
    if is_project(path):
        imported = spacerisk.import_project(path)
        text, notes = imported.text, [f"not carried over: {each}" for each in imported.not_carried]
        model = new_model(parent, f"{real_path(path).stem} model", text)
        return model, [*notes, f"Imported as {model}."]
    if path.suffix.lower() in _TREES:
        if not (model := path.with_suffix(".yaml")).exists():
            write_files(model.parent, {model.name: _model_of_tree(path.name)})
            return model, [f"Wrote {model}, a model that names the tree."]
        raise InputError("a model of that name is there already", fix=f"Run: spacerisk open {model}", file=path)
    if path.suffix.lower() in (*TABLES, *CAD_WITH_UNIT, *CAD_WITHOUT_UNIT):
        fix = "Run `spacerisk open` alone, and drop the file on the page."
        raise InputError("this is not a model", fix=fix, file=path)
    return path, []


def _model_of_tree(name: str) -> str:
    return f"format: 1\nreliability:\n  open_psa: {inline(name)}\n"
