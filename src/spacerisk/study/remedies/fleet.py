"""Changes to a fleet's spares and to its replenishment."""

import math
from collections.abc import Iterator

from spacerisk.analyses.fleet_size import block_sizes, satellites, settings
from spacerisk.analyses.run import Run
from spacerisk.compliance.clauses import Finding
from spacerisk.constants import DAY_S
from spacerisk.study.remedies.candidate import Candidate, Step

_LEAD_SHARES = (0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)
_GROWTH = 1.1  # from one count of added spares to the next


def spares_in_orbit(run: Run, missed: Finding) -> Iterator[Candidate]:
    """More spares, up to as many again as the satellites, with a declared count kept in step."""
    given, count = settings(run.model), satellites(run.model)
    if given.satellites and (sizes := block_sizes(run.model)) and count not in sizes.values():
        return  # the block holds the spares too, so it is the block that must grow
    key = "requirements.declared.constellation"
    declared = {key: count} if run.model.source.value_at(key) not in (None, count) else {}
    added = sorted({round(_GROWTH**power) for power in range(math.ceil(math.log(count + 4, _GROWTH)))})
    totals = [given.spares + more for more in added]
    yield Candidate([Step(f"Fly {n:,} spare{'s' * (n > 1)} in orbit", {"fleet.spares": n} | declared) for n in totals])


def shorter_lead_time(run: Run, missed: Finding) -> Iterator[Candidate]:
    if (plan := settings(run.model).replenishment) is None:
        return
    days = dict.fromkeys(filter(None, (math.floor(share * plan.lead_time / DAY_S) for share in _LEAD_SHARES)))
    key = "fleet.replenishment.lead_time"
    yield Candidate([Step(f"Launch a replacement within {each} d", {key: f"{each} d"}) for each in days])
