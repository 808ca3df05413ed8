"""The files of a project, in a folder or in an archive. An archive is read in memory, and is never unpacked."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from spacerisk.errors import InputError
from spacerisk.files import decode, read_bytes
from spacerisk.projects.text import Place

MAX_FILE_BYTES = 50_000_000
MAX_ARCHIVE_BYTES = 500_000_000
MAX_ENTRIES = 20_000
_DEEPEST = 5  # a DRAMA project keeps its inputs in CASE/SARA/REENTRY/input
_EXPORT_AGAIN = "Export the project from DRAMA again, or unpack it and give its folder."


@dataclass(frozen=True)
class File:
    """`inner` is its path within the project, in lower case, since both tools run on Windows."""

    inner: PurePosixPath
    path: Path
    read: Callable[[], bytes]

    def text(self) -> str:
        return decode(self.read(), self.path)

    def at(self, line: int | None = None) -> Place:
        return Place(self.path, line)


def file_on_disk(path: Path, root: Path) -> File:
    inner = PurePosixPath(path.relative_to(root).as_posix().lower())
    return File(inner, path, partial(read_bytes, path, max_bytes=MAX_FILE_BYTES))


def files_in_folder(root: Path, depth: int = _DEEPEST) -> list[File]:
    """The files down to `depth` folders below `root`, the nearest first, and no more than `MAX_ENTRIES`."""
    files: list[File] = []
    folders, seen = [root], 0
    for _ in range(depth + 1):
        below = []
        for folder in folders:
            try:
                entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
            except OSError as error:
                if folder == root:
                    raise InputError(f"cannot be read: {error.strerror}", fix="Check its rights.", file=root) from None
                continue
            if (seen := seen + len(entries)) > MAX_ENTRIES:
                cause = f"the folder holds over {MAX_ENTRIES} files"
                raise InputError(cause, fix="Give the project's own folder.", file=root)
            entries = [entry for entry in entries if not entry.name.startswith(".")]
            files += [file_on_disk(Path(entry.path), root) for entry in entries if entry.is_file()]
            below += [Path(entry.path) for entry in entries if entry.is_dir(follow_symlinks=False)]
        folders = below
    return files


def files_in_archive(path: Path) -> list[File]:
    """The entries of a zip archive, whichever way their slashes lean."""
    content = read_bytes(path, max_bytes=MAX_ARCHIVE_BYTES)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError("this is not a zip archive, or it is cut short", fix=_EXPORT_AGAIN, file=path) from None
    entries = archive.infolist()
    if len(entries) > MAX_ENTRIES or sum(entry.file_size for entry in entries) > MAX_ARCHIVE_BYTES:
        cause = f"the archive unpacks past the limit of {MAX_ARCHIVE_BYTES / 1e6:.0f} MB or {MAX_ENTRIES} files"
        raise InputError(cause, fix="Export it without the plots and the Monte Carlo runs.", file=path)
    files: dict[PurePosixPath, File] = {}
    for entry in entries:
        name = entry.filename.replace("\\", "/")
        if name.startswith("/") or re.match("[A-Za-z]:", name) or ".." in name.split("/"):
            cause = f"the entry '{entry.filename[:100]}' points outside the archive's folder"
            raise InputError(cause, fix=_EXPORT_AGAIN, file=path)
        inner = PurePosixPath(name.lower())
        if name.endswith("/") or any(part.startswith(".") or part == "__macosx" for part in inner.parts):
            continue
        if inner in files:
            raise InputError(f"the archive holds '{name[:100]}' twice", fix=_EXPORT_AGAIN, file=path)
        files[inner] = File(inner, path / name, partial(_unpacked, archive, entry, path / name))
    return sorted(files.values(), key=lambda file: (len(file.inner.parts), file.inner))


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, path: Path) -> bytes:
    if entry.file_size > MAX_FILE_BYTES:
        cause = f"the entry unpacks to {entry.file_size / 1e6:.0f} MB, past the limit of {MAX_FILE_BYTES / 1e6:.0f} MB"
        raise InputError(cause, fix="Check that this is the project that you meant.", file=path)
    # zipfile bounds what one read inflates for these two methods alone.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
        raise InputError(
            "the entry is encrypted, or packed in a way that DRAMA's are not", fix=_EXPORT_AGAIN, file=path
        )
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError):
        raise InputError("the entry is damaged or cut short", fix=_EXPORT_AGAIN, file=path) from None
