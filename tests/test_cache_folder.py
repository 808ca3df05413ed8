"""Tables that are kept from run to run."""

import os

import pytest

from spacerisk import cache_folder


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SPACERISK_CACHE", str(tmp_path))
    monkeypatch.setattr(cache_folder, "_tables_folder", cache_folder._tables_folder.__wrapped__)
    return tmp_path


def test_a_table_is_kept_until_it_is_damaged_or_the_code_changes(cache, monkeypatch):
    numbers = iter(range(9))

    def table():
        return cache_folder.kept_table("table", lambda: next(numbers))

    assert [table(), table()] == [0, 0]
    (path,) = cache.rglob("table")
    path.write_bytes(path.read_bytes().replace(b"K\0", b"K\7"))  # still a pickle, of another number
    assert [table(), table()] == [1, 1]
    monkeypatch.setattr(cache_folder, "package_key", lambda: "other code")
    assert table() == 2


def test_a_new_folder_clears_those_long_unused(cache):
    old, recent = (cache_folder.writable_folder("tables", 20 * digit) for digit in "12")
    os.utime(old, (0, 0))
    assert set((new := cache_folder.writable_folder("tables", "new")).parent.iterdir()) == {recent, new}
