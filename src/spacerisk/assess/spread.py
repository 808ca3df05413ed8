from spacerisk.assess.run import Run
from spacerisk.model.model import Model


def wanted(model: Model) -> bool:
    return False


def check(run: Run) -> None: ...


def assess(run: Run) -> None: ...
