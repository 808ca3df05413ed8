import csv
import errno
import io
import json
import os
import signal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.files.json_text import indented_json
from spacerisk.files.output import csv_text, write_files

EARLIER = {"a.json": "old a", "b.html": "old b"}


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != ".spacerisk-files"}


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_full_disk_or_ctrl_c_leaves_earlier_output_whole(tmp_path, fault, raised):
    def failing():
        yield "half of new b"
        raise fault

    write_files(tmp_path, EARLIER, replace_earlier=True)
    with pytest.raises(raised):
        write_files(tmp_path, {"a.json": "new a", "b.html": failing()}, replace_earlier=True)
    assert contents(tmp_path) == EARLIER


def test_ctrl_c_between_renames_never_mixes_two_runs(tmp_path, monkeypatch):
    write_files(tmp_path, EARLIER)
    rename = Path.replace
    monkeypatch.setattr(Path, "replace", lambda *paths: (rename(*paths), signal.raise_signal(signal.SIGINT)))
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, {"a.json": "new a", "b.html": "new b"})
    assert contents(tmp_path) == {"a.json": "new a", "b.html": "new b"}


def test_our_stale_files_go_and_the_users_stay(tmp_path):
    write_files(tmp_path, EARLIER, replace_earlier=True)
    (tmp_path / "notes.txt").write_text("mine")
    write_files(tmp_path, {"a.json": "new a"}, replace_earlier=True)
    assert contents(tmp_path) == {"a.json": "new a", "notes.txt": "mine"}


def test_formulas_stay_text_and_numbers_stay_numbers():
    rows = list(csv.reader(io.StringIO(csv_text(["@name", "x"], [["=CMD()", -1.5], ['a,"b"', None]]))))
    assert rows == [["'@name", "x"], ["'=CMD()", "-1.5"], ['a,"b"', ""]]


@pytest.mark.parametrize("locked", ["a.json", "b.html", "c.csv"])
@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_is_open_in_excel_is_named_and_the_folder_stays_whole(tmp_path, monkeypatch, locked, has_links):
    earlier = EARLIER | {"c.csv": "old c"}
    write_files(tmp_path, earlier, replace_earlier=True)

    def refusing(change):
        def changed(*paths, **options):
            if tmp_path / locked in map(Path, paths):
                raise PermissionError(errno.EACCES, "Access is denied")
            return change(*paths, **options)

        return changed

    def no_link(*_, **__):
        raise OSError(errno.EPERM, "Operation not permitted")

    for name in ("replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    if not has_links:
        monkeypatch.setattr(os, "link", no_link)
    with pytest.raises(InputError, match=f"{locked}: cannot be replaced: it is open in another program"):
        write_files(tmp_path, {"new.csv": "new", "a.json": "new a", "b.html": "new b"}, replace_earlier=True)
    assert contents(tmp_path) == earlier


def test_results_are_made_in_a_folder_with_the_usual_rights(tmp_path, monkeypatch):
    # On Windows a folder made with mode 0o700 is its owner's alone, and so is each file made in it, even once moved.
    modes, make = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), make(path, mode)))
    write_files(tmp_path / "results", EARLIER)
    assert set(modes) == {0o777}


PLAIN = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(), inner, max_size=4),
)


@given(PLAIN, st.booleans())
def test_indented_json_is_the_standard_librarys_to_the_letter(data, only_ascii):
    assert indented_json(data, only_ascii=only_ascii) == json.dumps(data, indent=1, ensure_ascii=only_ascii)
