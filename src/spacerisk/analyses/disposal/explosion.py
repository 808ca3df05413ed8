"""The probability of an accidental explosion, from an event of the reliability logic."""

from __future__ import annotations

import numpy as np

from spacerisk.analyses.disposal.result import Explosion
from spacerisk.analyses.disposal.success import end_of_service_s, on_one_spacecraft
from spacerisk.analyses.records import present
from spacerisk.analyses.reliability import RELIABILITY
from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Coverage
from spacerisk.constants import YEAR_S

_KEY = "disposal.explosion"


def explosion(run: Run, end_s: float, *, thrust_time_s: float = 0.0) -> Explosion | None:
    """Probability that `reliability.explosion` occurs by the end of a disposal that starts `end_s` into the mission.

    The standards count on-board causes alone, so impacts are left out. It is None if the model names no such event.
    """
    if (event := run.model.reliability.explosion if run.model.reliability else None) is None:
        run.cover(_KEY, Coverage(missing="Name the event that is an explosion as reliability.explosion."))
        return None
    from spacerisk.analyses.reliability.coverage import fault_coverage
    from spacerisk.analyses.reliability.posterior import highest_failure_probability, note_bad_end, rests_on_a_fit
    from spacerisk.analyses.reliability.system import system
    from spacerisk.reliability.design import NO_IMPACTS

    whole, item = system(run), present(run.result(RELIABILITY)).items.get(event)
    if item is None or item.failure_probability is None:
        why = f"'{event}' has no exact probability. Give each of its basic events one, or raise reliability.budget."
        run.cover(_KEY, Coverage(missing=why))
        return None
    items = on_one_spacecraft(whole.design, (event,))
    time_s = end_of_service_s(run, whole.design, end_s) + thrust_time_s
    run.cover(f"{_KEY}.probability", fault_coverage(run, items))
    if rests_on_a_fit(run, whole, items):
        note_bad_end(run, f"{_KEY}.probability", highest_failure_probability(run, whole, items, time_s, NO_IMPACTS))
    chance = float(whole.failure_probability(items, np.array([time_s]), NO_IMPACTS)[0])
    return Explosion(event, chance, (time_s - whole.design.now_s) / YEAR_S)
