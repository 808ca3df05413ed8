"""Re-entry: the parts, the fate of each, and the risk on the ground."""

import math
from collections.abc import Iterator

from spacerisk.analyses.disposal.reentry_results import Fragment, Reentry
from spacerisk.filings import plots
from spacerisk.filings.blocks import Cell, Shaded
from spacerisk.filings.draft import Draft, amount, exact, unbroken
from spacerisk.filings.topics.mission import part_numbers, pieces
from spacerisk.filings.verdicts import verdicts
from spacerisk.model.model import Component
from spacerisk.report.words import counted, number, percent

_KEY = "disposal.reentry"
_HARMFUL_J = 15.0


def _reentry(draft: Draft) -> Reentry | None:
    return draft.results.disposal.reentry if draft.results.disposal else None


def parts(draft: Draft) -> None:
    """Each part's inputs: its parent, quantity, material, shape, sizes and mass."""
    numbers, counts, reentry = part_numbers(draft), pieces(draft), _reentry(draft)
    if not numbers:
        disposal = draft.results.disposal
        if disposal and not disposal.crosses_leo:
            draft.text("The spacecraft does not re-enter, and the model lists no parts.")
        else:
            draft.text(draft.blank("components", "Each part's quantity, material, shape, sizes and mass."))
        return
    flown, rows = reentry.components if reentry else {}, []
    for name, index in numbers.items():
        given, fate = draft.model.components[name], flown.get(name)
        mass_kg, parent = fate.mass_kg if fate else given.mass, numbers.get(given.inside or "", "–")
        material = fate.material if fate else given.material or "–"
        row = [str(index), name, str(parent), f"{counts[name]:,}", material, *_shape(draft, name, given)]
        rows.append([*row, exact(mass_kg) if mass_kg else "not given"])
    columns = ["No.", "Part", "Inside no.", "Qty", "Material", "Shape", "Sizes (mm)", "Mass (kg)"]
    draft.table("The parts, as modelled", columns, rows)
    draft.text(
        "Each mass is of one piece without its contents, and each quantity is the total on the spacecraft. The sizes "
        "of a round shape start with its diameter; those of a mesh are of its bounding box."
    )


def _shape(draft: Draft, name: str, given: Component) -> tuple[str, str]:
    if (shape := given.shape) is None:
        return ("Surface", exact(given.surface.area, "m²")) if given.surface else ("–", "–")
    kind = next(each for each in ("box", "plate", "sphere", "cylinder", "cone", "ring", "mesh") if getattr(shape, each))
    sizes = getattr(shape, kind)
    if kind == "mesh":
        sizes = draft.results.geometry.components[name].size_m if draft.results.geometry else ()
    elif not isinstance(sizes, tuple):
        sizes = sizes.model_dump().values()
    return kind.capitalize(), " × ".join(number(1e3 * each, 4) for each in sizes if each)


def survival(draft: Draft) -> None:
    if (reentry := _reentry(draft)) is None or (breakup := reentry.breakup) is None:
        disposal = draft.results.disposal
        stays = disposal and not disposal.crosses_leo
        draft.text("The spacecraft does not re-enter." if stays else "No part was flown, for want of the inputs.")
        return
    draft.text(
        f"The spacecraft breaks up at {amount(breakup.altitude_km, 'km')}, at {amount(breakup.speed_m_s, 'm/s')} "
        f"through the air and {amount(-breakup.flight_path_angle_deg)}° below the horizon. Each part then falls as a "
        "tumbling body of one temperature, and releases its contents when it has melted. This is a screening method "
        "after ORSAT and SARA, whose heat flux was fitted to DAS on two CubeSats. "
        f"The parts flown make up {percent(reentry.mass_share)} of the spacecraft's mass."
    )
    fates = [
        (index, name, reentry.components[name])
        for name, index in part_numbers(draft).items()
        if name in reentry.components
    ]
    draft.blocks.append(plots.demise([fate for _, _, fate in fates]))
    columns = ["No.", "Part", "Fate", "Demise altitude (km)", "Impact energy (J)", "Casualty area (m²)"]
    rows = ([str(index), name, *_fate(fate), percent(fate.survival_probability)] for index, name, fate in fates)
    draft.table("The fate of each part", [*columns, "Chance to survive"], rows)
    samples = (
        f" The chance to survive is the share of {reentry.sampled.samples:,} sampled re-entries."
        if reentry.sampled
        else ""
    )
    draft.text(
        "The energy is of one piece, and the casualty area of all its pieces. Only those above 15 J count. A marginal "
        f"part changes fate with 30 % more or less heating.{samples}"
    )
    landed = (
        [
            str(index),
            name,
            f"{fate.pieces:,}",
            *(unbroken(number(each)) for each in _at_impact(fate)),
            "Yes" if fate.floats else "No",
        ]
        for index, name, fate in fates
        if fate.floats is not None
    )
    columns = ["No.", "Fragment", "Pieces", "Size (m)", "Mass (kg)", "Speed (m/s)", "Energy (J)", "Floats"]
    draft.table("Fragments that reach the ground: each piece, with what lands inside it", columns, landed)
    draft.cautions_on([f"{_KEY}.components"])


def _at_impact(fate: Fragment) -> tuple[float, ...]:
    with_contents_kg = 2 * fate.impact_energy_j / fate.impact_speed_m_s**2
    return fate.size_m, with_contents_kg, fate.impact_speed_m_s, fate.impact_energy_j


def _fate(fate: Fragment) -> list[Cell]:
    word = "Lands in its parent" if fate.release_altitude_km is None else "Survives" if fate.survives else "Demises"
    word += " (marginal)" * fate.marginal
    shown = Shaded(word, "bad" if fate.casualty_area_m2 else "unsure" if fate.marginal else "")
    altitude = "–" if fate.demise_altitude_km is None else f"{fate.demise_altitude_km:.1f}"
    energy = unbroken(number(fate.impact_energy_j)) if fate.impact_energy_j else "–"
    return [shown, altitude, energy, unbroken(number(fate.casualty_area_m2))]


def casualty_risk(draft: Draft) -> None:
    keys = [f"{_KEY}.{name}" for name in ("casualty_area_m2", "expected_casualties")]
    if reentry := _reentry(draft):
        harmful = sum(each.pieces for each in reentry.components.values() if each.casualty_area_m2)
        lands = (
            f"{counted(harmful, 'piece')} reach{'es' * (harmful == 1)}" if harmful else "No part that was flown reaches"
        )
        draft.text(
            f"{lands} the ground with more than {_HARMFUL_J:g} J. A piece of mean cross-section A has a casualty area "
            "of (0.6\u00a0m\u00a0+\u00a0√A)². The expected casualties are the total area times the mean density of "
            "people under the orbit, with no shelter."
        )
        draft.table("Risk on the ground", ["Quantity", "Value"], _risk_rows(draft, reentry), 3, 2)
        if footprint := reentry.footprint:
            draft.text(
                "The re-entry is controlled. Its expected casualties are those of an uncontrolled one times the "
                "probability that the burn fails, plus those under the footprint."
            )
            draft.blocks.append(plots.footprint_map(footprint))
    verdicts(draft, "reentry", "Verdicts on re-entry", beside=keys if reentry else [])


def _risk_rows(draft: Draft, reentry: Reentry) -> Iterator[list[Cell]]:
    def figure(name: str) -> str:
        return draft.figure(f"{_KEY}.{name}")

    yield ["Mass that reaches the ground", figure("surviving_mass_kg")]
    yield ["Casualty area", figure("casualty_area_m2")]
    yield [
        "The same, with 30 % more or less heating",
        f"{figure('casualty_area_low_m2')} to {figure('casualty_area_high_m2')}",
    ]
    yield [f"People under the orbit in {reentry.population_year}", figure("people_per_km2")]
    if footprint := reentry.footprint:
        place = f"{abs(footprint.latitude_deg):.1f}° {'SN'[footprint.latitude_deg >= 0]}"
        place += f", {abs(east := (footprint.longitude_deg + 180) % 360 - 180):.1f}° {'WE'[east >= 0]}"
        yield ["Footprint", f"{footprint.length_km:,.0f} × {footprint.width_km:,.0f} km, about {place}"]
        yield ["Its distance from land", figure("footprint.distance_to_land_km")]
        yield ["Expected casualties if uncontrolled", figure("uncontrolled_casualties")]
    yield ["Expected casualties", figure("expected_casualties")]
    if reentry.expected_casualties:
        yield ["The same, as a risk", one_in(reentry.expected_casualties)]
    if reentry.sampled and reentry.sampled.high_expected_casualties is not None:
        yield ["95th percentile over the sampled re-entries", figure("sampled.high_expected_casualties")]


def one_in(risk: float) -> str:
    """A risk as 1:N. N is cut down to three digits, so that rounding never takes it past a limit."""
    step = 10.0 ** (math.floor(math.log10(1 / risk)) - 2)
    odds = math.floor(1 / risk / step + 1e-9) * step
    return f"1:{odds:,.0f}" if odds >= 100 else f"1:{odds:.3g}"
