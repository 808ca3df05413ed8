"""python -m tools.try_install [wheel|git]...: install into a fresh environment and run every example there.

The package's folder is made read-only, and no extra is installed.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from spacerisk.examples import list_examples
from tools.paths import ROOT

# Root ignores a folder's mode, unless it gives up that right.
_UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 and shutil.which("setpriv") else []


def _call(folder: Path, *command: object, code: int = 0) -> str:
    environment = os.environ | {"XDG_CACHE_HOME": str(folder / "cache")} if command[0] != sys.executable else None
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True, env=environment)
    if done.returncode != code:
        raise SystemExit(f"{' '.join(map(str, command))} gave exit code {done.returncode}:\n{done.stderr}")
    return done.stderr


def try_install(way: str, folder: Path) -> None:
    venv.create(folder / "env")
    pip = (sys.executable, "-m", "pip", "--quiet")
    source: object = f"git+{ROOT.as_uri()}"
    if way == "wheel":
        _call(folder, *pip, "wheel", "--no-deps", ROOT)
        (source,) = folder.glob("*.whl")
    _call(
        folder, *pip, "--python", folder / "env/bin/python", "install", "--constraint", ROOT / "constraints.txt", source
    )
    (package,) = folder.glob("env/lib/*/site-packages/spacerisk")
    for path in (package, *package.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)
    before = sorted(package.rglob("*"))

    command = (*_UNPRIVILEGED, folder / "env/bin/spacerisk")
    for example in list_examples():
        _call(folder, *command, "new", example)
        _call(folder, *command, "run", f"{example}/model.yaml", "--out", f"{example}/results")
        print(f"{way}: {example} runs", flush=True)
    if "[cluster]" not in _call(folder, *command, "run", "tp56/model.yaml", "--cluster", "local", code=2):
        raise SystemExit("A missing extra does not name its install command.")
    if sorted(package.rglob("*")) != before:
        raise SystemExit("The package's folder was written to, so it was not read-only.")


if __name__ == "__main__":
    for chosen in sys.argv[1:] or ("wheel", "git"):
        with tempfile.TemporaryDirectory() as scratch:
            try_install(chosen, Path(scratch))
