"""Derive the default table of position errors for collision avoidance from conjunction messages.

    python -m tools.derive_conjunction_errors FOLDER

The shipped table is from DataFiles/PcTestCaseCDMs of NASA's CARA_Analysis_Tools, commit a80d016.
"""

import sys
from pathlib import Path

from spacerisk.disposal.conjunctions import Conjunction, one_per_event, read_conjunctions
from tools.paths import ROOT

TABLE = ROOT / "src/spacerisk/disposal/conjunction_errors.csv"
# The debris flux in low orbit is of fast passes. The slow ones are between neighbours, such as craft of one launch.
SLOWEST_M_S = 1000.0
_HEAD = """\
# Position errors of real conjunctions in low orbit, derived from NASA CARA's messages of 2020 to 2023: see NOTICE.
# Written by tools/derive_conjunction_errors.py. 1-sigma, both objects together, in the encounter plane.
# minor_m,major_m
"""


def fast_events(folder: Path) -> list[Conjunction]:
    return [each for each in one_per_event(read_conjunctions(folder), 86_400.0) if each.speed_m_s > SLOWEST_M_S]


def table_text(folder: Path) -> str:
    pairs = sorted(each.sigma_m for each in fast_events(folder))
    return _HEAD + "".join(",".join(f"{float(f'{sigma:.3g}'):g}" for sigma in pair) + "\n" for pair in pairs)


if __name__ == "__main__":
    TABLE.write_text(table_text(Path(sys.argv[1])), encoding="utf-8")
