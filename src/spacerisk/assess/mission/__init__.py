"""Mission success: the function tree, fed by the reliability model, the impacts and the avoidance manoeuvres."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spacerisk.errors import InputError

if TYPE_CHECKING:
    from spacerisk.assess.mission.result import MissionResult
    from spacerisk.assess.run import Run
    from spacerisk.model.model import Model


def wanted(model: Model) -> bool:
    return bool(model.functions)


def check(run: Run) -> None:
    from spacerisk.assess.mission.debris import manoeuvres
    from spacerisk.assess.mission.tree import function_tree, life
    from spacerisk.mission.functions import Elementary, walk

    model, top = run.model, function_tree(run.model)
    life(model, 0.0, ages=False)
    if model.disposal is None:  # with one, this would compute the rate
        manoeuvres(run)
    if model.mission.method == "atlas":
        leaves = [function for function in walk(top) if isinstance(function, Elementary)]
        unheeded = [
            ("functions", leaf.name, "reconfiguration") for leaf in leaves if leaf.coverage < 1 or leaf.switch_delay
        ]
        unheeded += [("resources", name, "shortfall") for name, each in model.resources.items() if each.shortfall]
        for key in unheeded[:5]:
            run.warn("the atlas method has no place for this and leaves it out; the exact method takes it.", key=key)


def assess(run: Run) -> MissionResult:
    from spacerisk.assess.mission.figures import figures
    from spacerisk.assess.mission.setting import setting

    check(run)
    try:
        return figures(run, setting(run))
    except RecursionError:
        fix = "List members side by side in one block, and a chain of functions in one 'meets'."
        raise InputError("the functions or their blocks are nested too deeply", fix=fix, key="functions") from None
