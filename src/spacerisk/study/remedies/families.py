"""Which changes may move which figures."""

from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase

from spacerisk.analyses.run import Run
from spacerisk.compliance.clauses import Finding
from spacerisk.study.remedies import demise, fleet, launcher, orbit, redundancy, shielding
from spacerisk.study.remedies.candidate import Candidate

Source = Callable[[Run, Finding], Iterator[Candidate]]

_DECAY = (orbit.lower_perigee, orbit.drag_sail, orbit.lower_orbit)
_EXPOSURE = (orbit.shorter_mission, orbit.lower_orbit)
_SHIELDING = (shielding.thicker_wall, shielding.added_bumper)
_PARTS = (redundancy.spare, redundancy.better_part)
_DEMISE = (demise.demisable_material, demise.early_release, orbit.controlled_reentry, demise.material_and_release)

# The first pattern that fits a result key gives its changes, in the order in which they are tried.
FAMILIES: dict[str, tuple[Source, ...]] = {
    "fleet.availability.*": (fleet.spares_in_orbit, fleet.shorter_lead_time, *_PARTS),
    "fleet.*casualt*": (*_DEMISE, *_PARTS),
    "fleet.failed_in_orbit": (*_PARTS, orbit.shorter_mission),
    "fleet.derelict*": (*_PARTS, orbit.lower_orbit),
    "fleet.*": (*_PARTS, *_DECAY),
    "disposal.weighted.*casualt*": (*_DEMISE, *_PARTS),
    "disposal.weighted.*": (*_PARTS, *_DECAY),
    "disposal.released.*": (orbit.lower_orbit,),  # the spacecraft's own disposal comes too late for them
    "disposal.explosion.*": (orbit.shorter_mission,),
    "disposal.lifetime_from_launch_yr": (*_DECAY, orbit.shorter_mission),
    "disposal.*lifetime*": _DECAY,
    "disposal.reentry.*": (*_DEMISE, *_PARTS),
    "disposal.collision.decay.*": _DECAY,
    "disposal.collision.*": (*_DECAY, orbit.shorter_mission),
    "disposal.avoidance.*": (orbit.lower_threshold,),
    "disposal.graveyard.*": (orbit.higher_graveyard,),
    "disposal.long_term.*": (orbit.higher_graveyard,),
    "disposal.orbit.eccentricity": (orbit.higher_graveyard,),
    "disposal.success.without_impacts": (*_PARTS, orbit.shorter_mission),
    "disposal.success.*impact_failure*": (*_SHIELDING, redundancy.spare, *_EXPOSURE),
    "disposal.success.*": (*_PARTS, *_SHIELDING, orbit.shorter_mission),
    "impact.breakup.*": _EXPOSURE,
    "impact.impacts.*": _EXPOSURE,
    "impact.*": (*_SHIELDING, *_EXPOSURE),
    "environment.*": (orbit.lower_orbit,),
    "reliability.*": (*_PARTS, *_SHIELDING, orbit.shorter_mission),
    "mission.*": (*_PARTS, *_SHIELDING),
    "launch.*": (launcher.better_mode, launcher.autonomous_termination),
}


def candidates_for(run: Run, missed: Finding) -> Iterator[Candidate]:
    sources = next((each for pattern, each in FAMILIES.items() if fnmatchcase(missed.key, pattern)), ())
    if _DEMISE[0] in sources and not run.figure("disposal.controlled"):
        sources = _DEMISE  # the hardware counts only where it must make a burn
    return (candidate for source in sources for candidate in source(run, missed) if candidate.steps)
