"""The models that ship with the package, one folder each."""

from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.output import write_files
from spacerisk.names import suggest

FOLDER = Path(__file__).parent


def list_examples() -> dict[str, str]:
    """Each example's name, with the comment on its first line."""
    return {
        model.parent.name: model.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for model in sorted(FOLDER.glob("*/model.yaml"))
    }


def copy_example(name: str, folder: Path) -> Path:
    """Copy an example, never over a file that is there, and give the path of its model."""
    if name not in list_examples():
        raise InputError(f"there is no example '{name}'", fix=suggest(name, list_examples()))
    files = {path.name: path.read_bytes() for path in (FOLDER / name).iterdir() if path.is_file()}
    for taken in files:
        if (folder / taken).exists():
            raise InputError("this file is there already", fix="Name another folder.", file=folder / taken)
    write_files(folder, files)
    return folder / "model.yaml"
