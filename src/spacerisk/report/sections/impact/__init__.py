"""The impact section: which unit is likely to be lost, to what, and from where."""

from spacerisk.assess.assessment import Assessment
from spacerisk.report.blocks import Block, Heading, Text
from spacerisk.report.sections.impact import plots, sky, tables, view, walls
from spacerisk.report.sections.impact.answer import summary
from spacerisk.report.sections.impact.view import exports

__all__ = ["TITLE", "blocks", "exports", "summary"]

TITLE = "Impact risk"

_TERMS = (
    "An impact is any hit by a particle of the least diameter or more. A failure is a particle that defeats a unit's "
    "wall, after passing whatever lies ahead of it; a hole in structure is counted, but is no failure. A break-up is "
    "a hit that destroys the spacecraft; it is among the failures only where its path meets a unit. Counts are "
    "expected numbers over the whole mission."
)


def blocks(results: Assessment) -> list[Block]:
    impact = results.impact
    parts: list[tuple[str, list[Block | None]]] = [
        (
            "Where the risk lies",
            [
                view.widget(results),
                plots.ranking(impact),
                sky.chart(impact),
                tables.units(results),
                tables.structure(results),
            ],
        ),
        (
            "Which particles, and when",
            [
                plots.by_diameter(impact),
                plots.by_mass(impact),
                plots.by_speed(impact),
                *plots.over_time(impact),
                tables.totals(impact),
            ],
        ),
        ("Units lost together", [tables.joint_kills(impact)]),
        ("Walls and their limits", [*walls.limit_charts(results), walls.table(results), walls.tested_range(impact)]),
    ]
    shown: list[Block] = [Text(_TERMS)]
    for heading, found in parts:
        if present := [block for block in found if block is not None]:
            shown += [Heading(heading), *present]
    return [*shown, *tables.files(impact), *walls.files(results)]
