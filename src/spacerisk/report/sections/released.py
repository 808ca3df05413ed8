"""The objects released in normal operations, and the stowed case."""

from spacerisk.analyses.disposal.released_results import Released, ReleasedFate
from spacerisk.analyses.disposal.result import DisposalResult, StowedCase
from spacerisk.report.blocks import Block, Cell, Figure, Heading, Table
from spacerisk.report.words import counted, number
from spacerisk.study.assessment import Assessment


def figures(disposal: DisposalResult) -> list[Figure]:
    found = []
    if stowed := disposal.stowed:
        note = f"after the mission, at {number(stowed.cross_section_m2)} m²"
        found.append(
            Figure(
                "Time in orbit if nothing deploys",
                f"{_years(stowed.lifetime_yr).text} yr",
                note,
                key="disposal.stowed.lifetime_yr",
            )
        )
    if (released := disposal.released) and released.crosses_leo:
        total = "" if released.object_years is None else f", {number(released.object_years)} object-years"
        note = f"{counted(released.count, 'object')}{total}"
        found.append(
            Figure(
                "Longest life of a released object",
                f"{_years(released.lifetime_yr).text} yr",
                note,
                key="disposal.released.lifetime_yr",
            )
        )
    if released and released.crosses_geo:
        found.append(
            Figure(
                "Released objects leave GEO in",
                f"{_years(released.geo_exit_yr, 125).text} yr",
                key="disposal.released.geo_exit_yr",
            )
        )
    return found


def blocks(results: Assessment, disposal: DisposalResult) -> list[Block]:
    shown: list[Block] = []
    if disposal.stowed:
        shown += [Heading("If nothing deploys"), stowed_table(results, disposal, disposal.stowed)]
    if disposal.released:
        shown += [Heading("Released objects"), released_table(disposal.released)]
    return shown


def _years(time_yr: float | None, horizon_yr: int = 200) -> Cell:
    return Cell(f"over {horizon_yr}") if time_yr is None else Cell(number(time_yr), time_yr)


def stowed_table(results: Assessment, disposal: DisposalResult, stowed: StowedCase) -> Table:
    def both(name: str) -> list[Cell]:
        return [_figure(results, f"{above}.{name}") for above in ("disposal", "disposal.stowed")]

    ratio = disposal.cross_section_m2 / disposal.mass_kg
    rows: list[list[object]] = [
        ["Cross-section after the mission (m²)", disposal.cross_section_m2, stowed.cross_section_m2],
        ["Area-to-mass ratio (m²/kg)", ratio, stowed.area_to_mass_m2_kg],
        ["Lifetime after the mission (yr)", *both("lifetime_yr")],
        ["The same with low solar activity (yr)", *both("conservative_lifetime_yr")],
        *([["The same with no disposal (yr)", *both("natural_lifetime_yr")]] if disposal.delta_v_m_s else []),
        ["Lifetime from launch (yr)", *both("lifetime_from_launch_yr")],
        ["Collision from 10 cm, whole life", *both("collision.whole_life.probability_10cm")],
        ["Collision from 1 cm, after the mission", *both("collision.decay.probability_1cm")],
    ]
    caption = "The stowed case flies the same phases and burns, with no sail."
    return Table("Deployed and stowed", ["Figure", "Deployed", "Stowed"], rows, caption, csv="disposal-stowed")


def _figure(results: Assessment, key: str) -> Cell:
    if (value := results[key]) is not None:
        return Cell(number(value), value)
    return Cell("no data" if (over := results.coverage(key).over) is None else f"over {number(over, 2)}")


def released_table(released: Released) -> Table:
    near_geo = any(each.crosses_geo for each in released.objects.values())

    def row(name: str, fate: ReleasedFate) -> list[object]:
        orbit = f"{fate.perigee_km:,.0f} × {fate.apogee_km:,.0f}"
        total = Cell("not bounded") if fate.leo_yr is None else fate.quantity * fate.leo_yr
        leaves = _years(fate.geo_exit_yr, 125) if fate.crosses_geo else "never enters"
        given = [name, fate.quantity, str(fate.release_date), orbit, fate.inclination_deg, fate.area_to_mass_m2_kg]
        return [*given, _years(fate.lifetime_yr), total, *([leaves] if near_geo else [])]

    columns = ["Object", "Quantity", "Release", "Orbit (km)", "Inclination (deg)", "Area to mass (m²/kg)"]
    columns += ["Lifetime (yr)", "Object-years", *(["Leaves GEO (yr)"] if near_geo else [])]
    caption = "Times run from release. Object-years are the quantity times the years spent below 2,000 km."
    rows = [row(*each) for each in released.objects.items()]
    return Table("Each released object", columns, rows, caption, csv="disposal-released")
