"""Reading a file's bytes, and decoding them as people save them."""

import codecs
import hashlib
import re
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.access import check_access, draft_of, may_access
from spacerisk.files.ledger import Ledger, record
from spacerisk.names import closest

MAX_FILE_BYTES = 2_000_000_000
MAX_TEXT_BYTES = 500_000_000

_MARKS = (  # UTF-32 first: its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
_STRAY = re.compile("[\udc80-\udcff]")
_SAVE_AS_UTF8 = "Save it as UTF-8 text."


def read_bytes(path: Path | str, *, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a user's file. Its hash goes into the provenance of the run."""
    check_access(path := Path(path))
    try:
        if (draft := draft_of(path)) is not None:
            record(Ledger(hashes={path.absolute(): hashlib.sha256(draft).hexdigest()}))
            return draft
        if not path.is_file():
            raise no_such_file(path)
        if (size := path.stat().st_size) > max_bytes:
            raise InputError(
                f"the file holds {size / 1e6:.1f} MB, past the limit of {max_bytes / 1e6:.0f} MB",
                fix="Make it smaller, or check that this is the file that you meant.",
                file=path,
            )
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", fix="Check its name and rights.", file=path) from None
    record(Ledger(hashes={path.absolute(): hashlib.sha256(content).hexdigest()}))
    return content


def no_such_file(path: Path) -> InputError:
    """The error for a path that holds no ordinary file, with the nearest name in its folder."""
    if path.exists():
        return InputError("this is a folder or a device, not a file", fix="Give the path of a file.", file=path)
    may_list = may_access(path.parent) and path.parent.is_dir()
    near = closest(path.name, (entry.name for entry in path.parent.iterdir())) if may_list else None
    hint = f"Did you mean '{near}'?" if near else "Check the path. One in a model starts from the model file's folder."
    return InputError("no such file", fix=hint, file=path)


def read_text(path: Path | str, *, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The text of a user's file, whatever its encoding, with "\\n" ending each line."""
    return decode(read_bytes(path, max_bytes=max_bytes), Path(path))


def decode(content: bytes, path: Path) -> str:
    """Text from bytes. A code page cannot be known for sure, so guessing one leaves a warning."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _bare_utf16(content)
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(
                f"starts as {marked}, but is damaged at byte {error.start}", fix=_SAVE_AS_UTF8, file=path
            ) from None
        text = _legacy(content, path)
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise InputError("this is not a text file", fix=_SAVE_AS_UTF8, file=path)
    return text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _bare_utf16(content: bytes) -> str | None:
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > 4 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 4 * odd.count(0):
        return "utf-16-be"
    return None


def _legacy(content: bytes, path: Path) -> str:
    page = "cp1252"
    mended = content.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(mended))
    if len(re.findall("[\xa0-\u017f\u0370-\u04ff\u2010-\u9fff]", mended)) > 2 * strays:
        note = f"{path.name} is UTF-8 but for {strays} of its bytes, which were read as code page {page}."
        record(Ledger(warnings={note: None}))
        return _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode(page, errors="replace"), mended)
    # Western text has lone accents and signs (é, µ, °), on which detectors go astray. Whole words mean another script.
    if re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}", content):
        from charset_normalizer import from_bytes

        if (best := from_bytes(content, cp_isolation=_WINDOWS_PAGES).best()) is not None:
            page = best.encoding
        if page == "cp949" and re.search("[\u4e00-\u9fff]", str(best)):  # Chinese bytes are valid Korean, bar these
            page = "gb18030"
    guess = f"{path.name} is not UTF-8, and was read as code page {page}. If a name looks wrong, save it as UTF-8."
    record(Ledger(warnings={guess: None}))
    return content.decode(page, errors="replace")
