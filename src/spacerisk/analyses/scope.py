"""Whether a model asks for the impact analysis, which the analyses that feed it must know too."""

from spacerisk.model.model import Model


def asks_for_impacts(model: Model) -> bool:
    """True with phases, something to hit and a sign that impacts matter: a shape may be for drag or re-entry alone."""
    placed = [each for each in model.components.values() if each.shape or each.surface]
    if not model.phases or not (placed or model.spacecraft.cross_section):
        return False
    limits = getattr(model.requirements, "limits", None) or ()
    return (
        model.environment is not None
        or model.impact is not None
        or any(each.wall or each.surface for each in placed)
        or any(key.startswith("impact.") for key in limits)
    )


def casts_shot_lines(model: Model) -> bool:
    """Whether the model has walled shapes to judge, which makes a run slow."""
    return any(each.shape and each.wall for each in model.components.values()) and asks_for_impacts(model)
