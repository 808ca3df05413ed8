"""One satellite's figures if disposal works, if it fails, and weighted by the chance of each."""

from collections.abc import Callable

from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.disposal.weighted_results import Averages
from spacerisk.report.blocks import Block, Cell, Figure, Table
from spacerisk.report.words import number, percent


def _lifetime(case: Averages) -> Cell:
    years = case.lifetime_within_horizon_yr
    return Cell(f"over {number(years)}") if case.lifetime_yr is None else Cell(number(years), years)


def figures(disposal: DisposalResult) -> list[Figure]:
    if (weighted := disposal.weighted) is None or not (disposal.needs_action and disposal.crosses_leo):
        return []
    note = f"counting the {percent(weighted.failure_probability)} that die first"
    return [
        Figure(
            "Mean time in orbit, with failures",
            f"{_lifetime(weighted).text} yr",
            note,
            key="disposal.weighted.lifetime_yr",
        )
    ]


def blocks(disposal: DisposalResult) -> list[Block]:
    if (weighted := disposal.weighted) is None or weighted.on_failure is None:
        return []
    cases, chance = (weighted.on_success, weighted.on_failure, weighted), weighted.failure_probability
    shown: dict[str, Callable[[Averages], object]] = {
        "Time in orbit after its work (yr)": _lifetime,
        "Collision in that time, from 1 cm": lambda case: case.collision.decay.probability_1cm,
        "Collision in that time, from 10 cm": lambda case: case.collision.decay.probability_10cm,
        "Collision in its whole life, from 1 cm": lambda case: case.collision.whole_life.probability_1cm,
        "Collision in its whole life, from 10 cm": lambda case: case.collision.whole_life.probability_10cm,
        "Expected casualties": lambda case: case.expected_casualties,
    }
    rows = [["Probability", 1 - chance, chance, 1.0], *([name, *map(of, cases)] for name, of in shown.items())]
    caption = "A satellite that dies decays from where it then is, and re-enters uncontrolled."
    columns = ["Per satellite", "Disposal works", "It dies first", "Weighted"]
    return [Table("If disposal fails", columns, rows, caption, csv="disposal-weighted")]
