"""What the re-entry leaves out: parts that cannot be flown, shelter that is in doubt, and mass that no part has."""

import math
from collections.abc import Iterable, Iterator, Mapping

from spacerisk.analyses.disposal.limits import limits_asked, within
from spacerisk.analyses.disposal.reentry_results import Reentry
from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Omission
from spacerisk.disposal.plans import Plan
from spacerisk.ground.casualty import casualty_probability
from spacerisk.names import join_key

COMPLETE_SHARE = 0.9
DESCRIBE = "Give each component a shape, a material and a mass."
# Mass that no part has could land as pieces of this size, each with this casualty area (our choice).
_PIECE_KG, _PIECE_M2 = 0.05, 0.4
_TOTALS = (
    *("casualty_area_m2", "casualty_area_low_m2", "casualty_area_high_m2", "surviving_mass_kg"),
    *("uncontrolled_casualties", "expected_casualties", "casualty_probability"),
)
_DERIVED = ("sampled", "footprint.casualty_area_m2", "footprint.expected_casualties")


def cover_parts(run: Run, landing: Reentry, unflown: Mapping[str, str], others: Iterable[Omission]) -> None:
    """Record the components left out of the re-entry analysis. `unflown` gives the key that each one lacks."""
    left_out = (
        Omission(
            join_key(("components", name, lacking)),
            f"'{name}' has no {lacking}, so it is left out of the re-entry.",
            "Give it a shape, a material and a mass.",
        )
        for name, lacking in unflown.items()
    )
    figures = [f"disposal.reentry.{name}" for name in (*_TOTALS, *_DERIVED)]
    run.omit(figures, *left_out, *_doubtful_containers(run, landing), *others)


def rest_area_m2(rest_kg: float) -> float:
    """The casualty area if all the mass that no part has landed in small pieces."""
    return _PIECE_M2 * max(math.ceil(rest_kg / _PIECE_KG - 1e-6), 0)


def cover_mass(run: Run, plan: Plan, landing: Reentry, fails: float) -> None:
    """The mass that no part has is an omission, unless it is little and the limits would hold if it all landed."""
    rest_kg = (1 - landing.mass_share) * plan.vehicle.mass_kg
    if landing.mass_share > 1 - 1e-9:
        return
    rest_m2 = rest_area_m2(rest_kg)
    casualties = (landing.casualty_area_m2 + rest_m2) * landing.people_per_km2 / 1e6
    aimed = landing.footprint
    # The rest could fall on people under the footprint as densely as the known parts do.
    near = aimed.expected_casualties * (1 + rest_m2 / aimed.casualty_area_m2) if aimed and aimed.casualty_area_m2 else 0
    expected = fails * casualties + (1 - fails) * near
    most = {name: getattr(landing, name) + rest_m2 for name in _TOTALS if name.endswith("_m2")} | {
        "surviving_mass_kg": landing.surviving_mass_kg + rest_kg,
        "uncontrolled_casualties": casualties,
        "expected_casualties": expected,
        "casualty_probability": casualty_probability(expected),
    }
    what = f"The components flown make up {math.floor(1e3 * landing.mass_share + 1e-6) / 10:.3g} % of the mass"
    what += f", and the other {rest_kg:.4g} kg could land."
    omission = Omission("disposal.mass", what, f"{DESCRIBE} Leave spent propellant out of disposal.mass.")
    run.omit([f"disposal.reentry.{name}" for name in _DERIVED], omission)
    limits = limits_asked(run, {"disposal.controlled": plan.method == "controlled"}, in_doubt=True)
    for name, value in most.items():
        key = f"disposal.reentry.{name}"
        if landing.mass_share >= COMPLETE_SHARE and within(limits, key, value):
            run.assume(f"No part has {rest_kg:.4g} kg of the mass. If it landed in 50 g pieces, {key} is still met.")
        else:
            run.omit(key, omission)


def _doubtful_containers(run: Run, landing: Reentry) -> Iterator[Omission]:
    """Omissions for surviving containers whose mass or room is in doubt, since they hide their contents."""
    from spacerisk.analyses.geometry.consistency import oversized
    from spacerisk.analyses.geometry.scene import assembly_of

    components = run.model.components
    hidden = [name for name, each in landing.components.items() if each.release_altitude_km is None]
    shelters = {components[name].inside for name in hidden}
    for name in landing.components:
        if components[name].mass is None and (name in shelters or not components[name].wall):
            what = f"'{name}' holds other parts and states no mass, so it is flown with that of its shape."
            yield Omission(join_key(("components", name, "mass")), what, "Give its mass.", "unknown")
    too_large = oversized(run.model, assembly) if hidden and (assembly := assembly_of(run)) else {}
    for name in filter(too_large.__contains__, hidden):
        what = f"'{name}' adds no casualty area, since it lands inside a holder that is too small for it."
        yield Omission(join_key(("components", name, "inside")), what, "Check the sizes, or remove `inside`.")
