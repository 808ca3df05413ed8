"""Collision probabilities beside those of NASA's own messages, and avoidance beside Hubble's record."""

import numpy as np

import spacerisk
from spacerisk.disposal.avoidance import collision_probability
from spacerisk.disposal.conjunctions import read_conjunctions
from tools.markdown import table
from tools.paths import SHARED
from tools.validation.conclusions import span, within

TITLE = "Conjunctions and avoidance"

HUBBLE = "20580"
# From the EventRate records of NASA's CARA_Analysis_Tools, 2009 to 2019, for a hard-body radius of 10 m.
RECORD = ("NASA CARA's record", 0.5, "74 %", 21.0)
_BANDS = ((1e-3, 1.0), (1e-4, 1e-3), (1e-6, 1e-4), (1e-9, 1e-6), (0.0, 1e-9))


def _probabilities() -> str:
    messages = read_conjunctions(SHARED / "data/conjunctions")
    stated = np.array([each.probability for each in messages], float)
    ratio = (
        np.array([collision_probability(*each.miss_m, each.radius_m or 0, each.sigma_m) for each in messages]) / stated
    )
    rows = []
    for low, high in _BANDS:
        inside = (low <= stated) & (stated < high)
        rows.append([span(stated[inside], ".1e"), int(inside.sum()), span(ratio[inside], ".4f")])
    percent = {each.source: 100 * (value - 1) for each, value in zip(messages, ratio, strict=True)}
    return (
        "### The probability of one conjunction\n\n"
        "Each of NASA CARA's published messages is read, its covariances are projected on the encounter plane, and "
        "the Gaussian is integrated over its stated hard-body radius. The message states Foster's probability. "
        "Nothing is fitted. All are KVN in EME2000, so XML and the other frames rest on made-up messages in the tests."
        f"\n\n{table(['Stated probability', 'Messages', 'Ours ÷ stated'], rows)}\n{within(percent, 1, '%')}\n"
    )


def _hubble_row(name: str, values: dict[str, object]) -> tuple[object, ...]:
    avoidance = spacerisk.assess(spacerisk.load(SHARED / "cases/fleet/hubble.yaml", values)).disposal.avoidance
    at_1e_6 = next(level for level in avoidance.levels if level.accepted_probability == 1e-6)
    error = f" ± {100 * avoidance.removed_share_stderr:.0f}" if avoidance.removed_share_stderr else ""
    share = f"{100 * avoidance.removed_share:.1f}{error} %"
    times = at_1e_6.manoeuvres_per_yr / avoidance.manoeuvres_per_yr
    return name, f"{avoidance.manoeuvres_per_yr:.2f}", share, f"{times:.1f}"


def _hubble() -> str:
    own = sum(HUBBLE in each.objects for each in read_conjunctions(SHARED / "data/conjunctions"))
    rows = [
        RECORD,
        _hubble_row("The default table", {}),
        _hubble_row("One pair, 20 × 200 m", {"disposal.avoidance.sigma": ["20 m", "200 m"]}),
    ]
    columns = ["Position errors", "Events above 1e-4 (/yr)", "Their share of the risk", "Times as many above 1e-6"]
    return (
        "### Hubble, 2009 to 2019\n\n"
        f"{table(columns, rows)}\n"
        "**This is a check of plausibility, and is not independent of the table.** No number was tuned to the record. "
        f"But the same team made both, {own} of the table's messages are Hubble's (after 2019), and the record was "
        "known when we chose to weigh the messages equally and to keep those faster than 1 km/s. The record holds "
        "only five events above 1e-4. Our rate also rests on the catalogue of 2023, and not on that of those years.\n"
    )


def markdown() -> str:
    return f"{_probabilities()}\n{_hubble()}"
