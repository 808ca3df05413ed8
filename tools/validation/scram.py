"""SCRAM, the peer for fault trees (Debian package `scram`)."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree


def has_scram() -> bool:
    return shutil.which("scram") is not None


def scram_probability(tree: Path, mission_time_h: float = 8760) -> float:
    """The exact probability of the first top gate, with as little work on cut sets as SCRAM allows."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.xml"
        options = ["--bdd", "--probability", "true", "--limit-order", "1", "--mission-time", str(mission_time_h)]
        done = subprocess.run(["scram", *options, "-o", str(report), str(tree)], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return float(next(ElementTree.parse(report).iter("sum-of-products")).attrib["probability"])
