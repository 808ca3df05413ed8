"""The closed form for the mean cross-section of a convex body."""

from numpy.typing import ArrayLike

from spacerisk.arguments import non_negative
from spacerisk.arrays import Floats


def convex_mean_cross_section_m2(surface_area_m2: ArrayLike) -> float | Floats:
    """The cross-section of a convex body, averaged over all directions (Cauchy's formula).

    A = S / 4

    Parameters
    ----------
    surface_area_m2 : array_like
        The body's surface area S, in m². For a thin plate, count both faces.

    Returns
    -------
    float or ndarray
        The mean projected area A, in m².

    Notes
    -----
    Valid range: exact for a convex body that tumbles at random. A body that shadows itself has less, so for
    it this is an upper bound; `CrossSections.mean` measures it.

    References
    ----------
    Cauchy's surface area formula, a classical result of integral geometry (the original was not opened).
    """
    area_m2 = non_negative("surface_area_m2", surface_area_m2) / 4
    return area_m2 if area_m2.ndim else float(area_m2)
