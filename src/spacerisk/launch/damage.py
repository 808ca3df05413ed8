"""A user's own damage function: the casualties expected from a loss at each time of the flight."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from spacerisk import arguments
from spacerisk.arrays import Floats
from spacerisk.files.tables import read_table
from spacerisk.launch.flight import Steps

_ALIASES = dict.fromkeys(("expected_casualties", "casualties_given_loss", "damage", "psi"), "casualties")


@dataclass(frozen=True, eq=False)
class Damage:
    """MARTA's damage function ψ(t), as a table, such as a ground-risk tool like ELECTRA gives.

    With f = −R′ the density of a loss, `per_loss(steps) @ flight_risk(...).loss` is::

        expected casualties = ∫ ψ(t)·f(t) dt

    Parameters
    ----------
    times_s : ndarray
        Times from lift-off in seconds, in order. Two rows at one time make a jump.
    casualties : ndarray
        The casualties expected from a loss at each time.

    Notes
    -----
    Valid range: a table that spans the flight. It is linear between its rows (our choice).

    References
    ----------
    Baudet, J.-P. and Panicucci, M., Instantaneous reliability and ground risk evaluation of a rocket launcher with
    blind and ballistic phases (slides on the MARTA tool).
    """

    times_s: Floats
    casualties: Floats

    def __post_init__(self) -> None:
        arguments.non_negative("casualties", arguments.finite("casualties", self.casualties))
        arguments.non_negative("each rise in times_s", np.diff(arguments.finite("times_s", self.times_s)))

    def per_loss(self, steps: Steps) -> Floats:
        """The mean of ψ over each step. An event at a jump takes the greater of the two values."""
        edges_s = np.union1d(steps.start_s, steps.end_s)
        knots_s = np.union1d(edges_s, np.clip(self.times_s, edges_s[0], edges_s[-1]))
        areas = np.diff(knots_s) * np.interp((knots_s[1:] + knots_s[:-1]) / 2, self.times_s, self.casualties)
        found = np.interp(steps.start_s, self.times_s, self.casualties)
        for step in np.flatnonzero(steps.is_event):
            found[step] = np.max(self.casualties, where=self.times_s == steps.start_s[step], initial=found[step])
        found[~steps.is_event] = np.add.reduceat(areas, np.searchsorted(knots_s, edges_s[:-1])) / np.diff(edges_s)
        return found


def read_damage(path: Path, duration_s: float) -> Damage:
    """Read a table of `time_s` and `casualties` that spans a flight of this length."""
    table = read_table(path, required=["time_s", "casualties"], aliases=_ALIASES)
    table.warn_of_unread()
    rows = table.rows
    for row in rows:
        if row.number("casualties") < 0:
            raise row.error("casualties", "this is negative", "Give the casualties expected from a loss at that time.")
    for earlier, later in pairwise(rows):
        if later.number("time_s") < earlier.number("time_s"):
            raise later.error("time_s", "this is before the row above", "Put the rows in order of time.")
    times_s, casualties = np.array([[row.number("time_s"), row.number("casualties")] for row in rows]).T
    if times_s[0] > 0:
        raise rows[0].error("time_s", f"the table starts at {times_s[0]:g} s", "Add a row for lift-off, at 0 s.")
    if times_s[-1] < duration_s * (1 - 1e-9):
        cause = f"the table ends at {times_s[-1]:g} s, and the flight at {duration_s:g} s"
        raise rows[-1].error("time_s", cause, "Add rows up to the end, with 0 where a loss harms nobody.")
    return Damage(times_s, casualties)
