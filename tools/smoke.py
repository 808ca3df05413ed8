"""Run the installed spacerisk as a new user would: outside the checkout, and with no home folder.

python -m tools.smoke [EXAMPLE ...], with the Python whose installation is to be tried. By default, every example.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path


def _spacerisk(folder: Path, *arguments: str, code: int = 0) -> str:
    command = shutil.which("spacerisk", path=sysconfig.get_path("scripts"))
    assert command, "spacerisk is not installed for this Python"
    unset = ("XDG_CACHE_HOME", "PYTHONPATH")
    nowhere = str(folder / "a file" / "home")  # not even root can make it
    environment = {name: value for name, value in os.environ.items() if name not in unset} | {"HOME": nowhere}
    done = subprocess.run(
        [command, *arguments], cwd=folder, env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode != code or "Traceback" in done.stderr or "Warning:" in done.stderr:
        sys.exit(f"spacerisk {' '.join(arguments)} ended with {done.returncode}:\n{done.stderr}")
    return done.stdout


def main(examples: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "a file").touch()
        for command in ((), ("run",), ("sweep",), ("flux",)):
            _spacerisk(folder, *command, "--help")
        _spacerisk(folder, "run", "--no-such-option", code=2)
        json.loads(_spacerisk(folder, "schema"))
        for example in examples or [line.split()[0] for line in _spacerisk(folder, "new", "--list").splitlines()]:
            _spacerisk(folder, "new", example)
            _spacerisk(folder, "run", f"{example}/model.yaml", "--out", f"{example}/results")
            results = json.loads((folder / example / "results" / "results.json").read_text(encoding="utf-8"))
            print(f"{example}: {', '.join(results)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
