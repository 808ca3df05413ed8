"""What stands between a component and a particle."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from spacerisk.ballistics.degradation import Curve
from spacerisk.ballistics.wall import Wall


@dataclass(frozen=True)
class Protection:
    """One component's. With no wall it is hit, but neither fails nor shields."""

    wall: Wall | None = None
    solid: bool = False
    """The wall is a plate of the solid's material, and the geometry gives its thickness."""
    structure: bool = False
    degradation: Curve | None = None
    shells: Mapping[int, Wall] = field(default_factory=dict)
    """In place of `wall`, that of each of the scene's finite-element shells that the component has."""
