"""A compiled kernel is kept, and never outlives the source that it was made from."""

import inspect
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from spacerisk import kernel_cache
from spacerisk.ballistics.limits.registry import KERNELS
from spacerisk.cache_folder import writable_folder
from spacerisk.content_key import PACKAGE, package_key, reached_from, source_digest

SCRIPT = """
from spacerisk.compiled import kernel

@kernel
def doubled(x):
    return 2 * x

print(doubled(21), sum(doubled.dispatcher.stats.cache_hits.values()))
"""


def test_the_digest_follows_every_file_that_a_kernel_can_reach(tmp_path):
    files = {
        "loops.py": "from spacerisk.laws import (\n    limit as law,\n)\n\ndef f():\n from spacerisk.page import x\n",
        "laws/limit.py": "from spacerisk.values import K\n",
        "laws/other.py": "",
        "values.py": "K = 1\n",
        "page.py": "x = 1\n",
    }

    def digest(changed):
        package = tmp_path / changed.replace("/", "-")
        for name, text in files.items():
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).write_text(text + "# changed\n" * (name == changed))
        return source_digest(package / "loops.py", package)

    unchanged = digest("nothing")
    assert [name for name in files if digest(name) != unchanged] == ["loops.py", "laws/limit.py", "values.py"]


def test_kernels_import_the_package_only_in_ways_that_the_digest_follows():
    relative = [path for path in PACKAGE.rglob("*.py") if "\nfrom ." in path.read_text(encoding="utf-8")]
    assert relative == []


def run(script, **settings):
    environment = {name: value for name, value in (os.environ | settings).items() if value is not None}
    done = subprocess.run([sys.executable, script], env=environment, capture_output=True, cwd=script.parent, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.fixture
def script(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    return tmp_path / "script.py"


def test_a_kernel_is_kept_and_each_damaged_entry_is_rebuilt(script, tmp_path):
    cache = tmp_path / "cache"
    assert run(script, SPACERISK_CACHE=str(cache)) == ["42", "0"]

    def with_a_byte_changed(content):
        middle = len(content) // 4
        return content[:middle] + bytes([content[middle] ^ 255]) + content[middle + 1 :]

    for pattern, damage in [("*.nbi", lambda _: b""), ("*.nbc", lambda x: x[:99]), ("*.nbc", with_a_byte_changed)]:
        (path,) = cache.rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert run(script, SPACERISK_CACHE=str(cache)) == ["42", "0"]
    assert run(script, SPACERISK_CACHE=str(cache)) == ["42", "1"]


def test_a_kernel_runs_with_no_folder_to_keep_it_in(script):
    assert run(script, SPACERISK_CACHE=str(script / "below a file")) == ["42", "0"]
    script.write_text("import os.path\nos.path.expanduser = lambda path: path  # as for a user with no home\n" + SCRIPT)
    assert run(script, SPACERISK_CACHE=None, XDG_CACHE_HOME=None) == ["42", "0"]
    assert os.name == "nt" or list(script.parent.iterdir()) == [script]


@pytest.fixture
def law(tmp_path):
    """The file of a constant, in a small copy of the package whose `loop` multiplies by it."""
    package = tmp_path / "spacerisk"
    package.mkdir()
    for name in (
        "__init__",
        "errors",
        "names",
        "cache_folder",
        "compile_ahead",
        "compiled",
        "content_key",
        "kernel_cache",
        "process",
    ):
        shutil.copy(PACKAGE / f"{name}.py", package)
    (package / "loop.py").write_text("from spacerisk.law import FACTOR\n" + SCRIPT.replace("2 * x", "FACTOR * x"))
    (package / "law.py").write_text("FACTOR = 2\n")
    return package / "law.py"


def test_a_constant_changed_in_another_file_reaches_a_kept_kernel(law, script, tmp_path):
    script.write_text("import spacerisk.loop")
    assert run(script, SPACERISK_CACHE=str(tmp_path / "cache")) == ["42", "0"]
    law.write_text("FACTOR = 10\n")
    assert run(script, SPACERISK_CACHE=str(tmp_path / "cache")) == ["210", "0"]


def test_a_process_that_outlives_an_upgrade_keeps_nothing_for_the_new_code(law, script, tmp_path):
    work = (
        "import spacerisk.loop, spacerisk.cache_folder as folder\n"
        "print(folder.kept_table('factor', lambda: spacerisk.law.FACTOR))"
    )
    upgrade = f"import time; time.sleep(0.05); open({str(law)!r}, 'w').write('FACTOR = 5 + 5')\n"
    script.write_text("import spacerisk.law\n" + upgrade + work)
    assert run(script, SPACERISK_CACHE=str(tmp_path / "cache")) == ["42", "0", "2"]
    script.write_text(work)
    assert run(script, SPACERISK_CACHE=str(tmp_path / "cache")) == ["210", "0", "10"]


def test_the_compilers_options_are_in_the_key_of_a_kernel_that_imports_them_late(law, script):
    script.write_text("from spacerisk.kernel_cache import PACKAGE, kernel_key\nprint(kernel_key(PACKAGE / 'law.py'))")
    before = run(script)
    with open(law.with_name("compiled.py"), "a") as file:
        file.write("FAST_MATH = True\n")
    assert run(script) != before


def test_the_loop_that_picks_an_equation_reaches_each_one_although_they_are_imported_late():
    files = {Path(inspect.getfile(make())) for make in KERNELS if make}
    assert files and files <= reached_from(PACKAGE / "impact" / "limits.py")


def test_only_our_own_unused_folders_are_removed(tmp_path, monkeypatch):
    monkeypatch.setenv("SPACERISK_CACHE", str(tmp_path))
    for name in ("spk", "impact.limits-" + "a" * 20):
        (tmp_path / "kernels" / name).mkdir(parents=True)
        os.utime(tmp_path / "kernels" / name, (1e9, 1e9))
    assert writable_folder("kernels", "new")
    assert sorted(each.name for each in (tmp_path / "kernels").iterdir()) == ["new", "spk"]


def test_the_package_key_follows_code_and_data_but_not_line_ends_or_litter(tmp_path):
    def key(name, **files):
        for file, content in ({"law.py": b"K = 1\n", "table.csv": b"1\n"} | files).items():
            (tmp_path / name / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name / file).write_bytes(content)
        return package_key(tmp_path / name)

    plain = key("plain")
    assert key("windows", **{"law.py": b"K = 1\r\n", ".DS_Store": b"", "__pycache__/law.pyc": b""}) == plain
    assert plain not in (key("code", **{"law.py": b"K = 2\n"}), key("data", **{"table.csv": b"2\n"}))


def test_a_kernel_is_saved_by_one_process_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "folder_of", lambda _: tmp_path)
    kernel_cache.take_turn(run)
    (second := threading.Thread(target=kernel_cache.take_turn, args=(run,))).start()
    second.join(0.2)
    assert second.is_alive()
    kernel_cache.seal(run)
    second.join()
    kernel_cache.seal(run)
    assert list(tmp_path.iterdir()) == []


def test_a_kernel_that_may_reorder_its_sums_gives_the_same_bits_when_new_and_when_kept(tmp_path):
    code = """
from spacerisk.launch import fall_to_ground
print(fall_to_ground([6.55e6, 1e5, 2e5], [[90, 5e3 + 100 * n, 3e3] for n in range(9)], 0.01).time_s.tolist())
"""
    environment = os.environ | {"SPACERISK_CACHE": str(tmp_path)}
    new, kept = (subprocess.check_output([sys.executable, "-c", code], env=environment) for _ in range(2))
    assert list(tmp_path.rglob("*.nbc"))
    assert new == kept
