"""A filing's plots. No user's text is drawn: parts go by their numbers, so any script is safe and stays editable."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from spacerisk.analyses.disposal.orbit_results import LongTerm
from spacerisk.analyses.disposal.reentry_results import Footprint, Fragment
from spacerisk.analyses.disposal.result import Collisions
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import OrbitState
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.earth.geodesy import latitude_longitude_deg
from spacerisk.filings.blocks import Picture
from spacerisk.ground.coastlines import coastlines
from spacerisk.report.sections.launch.map import around, outlines_within

WIDTH_PT = 450.0
BLUE, RED, GREY = "#1f5fa8", "#b3261e", "#666666"
_LINES = ((BLUE, "-"), ("#c77700", "--"), ("#2e7d5b", "-."), ("#7a3e9d", (0, (5, 1))), (GREY, (0, (1, 1))))
_STYLE = {"font.size": 8, "axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False}
_DOTS_PER_INCH = 200


@contextmanager
def canvas(height_pt: float) -> Iterator[Figure]:
    """A figure in our own style, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _STYLE]):
        yield Figure(figsize=(WIDTH_PT / 72, height_pt / 72), layout="constrained")


def picture(figure: Figure, title: str) -> Picture:
    figure.savefig(file := io.BytesIO(), format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    return Picture(title, file.getvalue(), WIDTH_PT, round(72 * figure.get_figheight(), 1))


def _axes(figure: Figure, x_label: str, y_label: str) -> Axes:
    axes = figure.subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(color="#e3e3e3", linewidth=0.5)
    axes.set_axisbelow(True)
    return axes


def _legend(figure: Figure) -> None:
    figure.legend(loc="outside upper center", ncols=4)


def altitudes(histories: Mapping[str, Sequence[OrbitState]], end_yr: float, limit_yr: float | None) -> Picture:
    """Apogee and perigee from the first phase in orbit. Both times count from there too."""
    with canvas(205) as figure:
        axes, last_yr, is_ellipse = _axes(figure, "Years from the start of the mission", "Altitude (km)"), end_yr, False
        for (name, states), (colour, dashes) in zip(histories.items(), _LINES, strict=False):
            day, perigee_m, apogee_m = np.array([(each.day, each.perigee_m, each.apogee_m) for each in states]).T
            years = (day - day[0]) * DAY_S / YEAR_S
            axes.plot(years, apogee_m / 1e3, color=colour, linestyle=dashes, linewidth=1.3, label=name)
            axes.plot(years, perigee_m / 1e3, color=colour, linestyle=dashes, linewidth=0.7)
            last_yr, is_ellipse = max(last_yr, years[-1]), is_ellipse or (apogee_m - perigee_m).max() > 5e3
        axes.axvline(end_yr, color=GREY, linestyle=":", linewidth=1, label="End of mission")
        if limit_yr is not None and limit_yr < 2.5 * last_yr:
            axes.axvline(limit_yr, color=RED, linewidth=1, label="Limit")
        axes.set(xlim=(0, None), ylim=(0, 1.05 * axes.get_ylim()[1]))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        _legend(figure)
        lines = "Apogee (thick) and perigee (thin)" if is_ellipse else "Apogee and perigee"
        return picture(figure, f"{lines} against time")


def storage(future: LongTerm, *, near_geo: bool) -> Picture:
    with canvas(195) as figure:
        axes, history = _axes(figure, "Years after disposal", "Altitude (km)"), future.history
        for name, (colour, _) in zip(("apogee", "perigee"), _LINES, strict=False):
            axes.plot(history["time_yr"], history[f"{name}_km"], color=colour, linewidth=0.9, label=name.capitalize())
        if near_geo:
            edges_km = GEO_ALTITUDE_M / 1e3 - 200, GEO_ALTITUDE_M / 1e3 + 200
            axes.axhspan(*edges_km, color=RED, alpha=0.12, linewidth=0, label="Altitudes of the GEO zone")
        axes.set_xlim(0, None)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        _legend(figure)
        return picture(figure, "The disposal orbit over 100 years, in the case with the lowest perigee")


def collision_risk(collision: Collisions, end_yr: float) -> Picture:
    with canvas(175) as figure:
        axes = _axes(figure, "Years from the start of the mission", "Probability so far")
        time_yr = np.union1d(collision.time_yr[1:], collision.time_yr[1] * np.linspace(0.1, 1, 10))
        for size, curve, (colour, dashes) in zip(("10 cm", "1 cm"), collision.cumulative[::-1], _LINES, strict=False):
            shown = np.interp(time_yr, collision.time_yr, curve)
            axes.plot(time_yr, shown, color=colour, linestyle=dashes, label=f"Objects of {size} and more")
        axes.axvline(end_yr, color=GREY, linestyle=":", linewidth=1, label="End of mission")
        axes.set(yscale="log", xlim=(0, None))
        _legend(figure)
        return picture(figure, "Probability of a collision against time, with no credit for avoidance")


def demise(parts: Sequence[Fragment]) -> Picture:
    """Each part's fall from its release to its demise, by its number in the tables."""
    with canvas(175) as figure:
        axes = _axes(figure, "Part number", "Altitude (km)")
        for name, colour, lands in (("Demises", BLUE, False), ("Reaches the ground", RED, True)):
            falls = [
                (number, each.demise_altitude_km or 0.0, each.release_altitude_km or 0.0)
                for number, each in enumerate(parts, 1)
                if each.survives == lands
            ]
            if falls:
                numbers, ends_km, starts_km = np.array(falls).T
                axes.vlines(numbers, ends_km, starts_km, color=colour, linewidth=1.2)
                axes.plot(numbers, ends_km, "v", color=colour, markersize=4, label=name, clip_on=False)
        axes.set_xlim(0.4, len(parts) + 0.6)
        if any(each.survives for each in parts):
            axes.set_ylim(0, None)
        axes.xaxis.set_major_locator(MaxNLocator(25, integer=True, min_n_ticks=1))
        _legend(figure)
        return picture(figure, "The fall of each part, from its release to its demise or to the ground")


def footprint_map(footprint: Footprint) -> Picture:
    latitude, longitude = latitude_longitude_deg(np.vstack([footprint.outline, footprint.outline[:1]]))
    longitude = around(longitude, footprint.longitude_deg)
    half = min(max(0.6 * np.ptp(latitude), 0.3 * np.ptp(longitude)) + 5 + footprint.distance_to_land_km / 110, 90.0)
    west, east = footprint.longitude_deg - 2 * half, footprint.longitude_deg + 2 * half
    middle = float(np.clip(footprint.latitude_deg, half - 90, 90 - half))
    with canvas(235) as figure:
        axes = _axes(figure, "Longitude (° E)", "Latitude (° N)")
        coast = (np.array(each, dtype=float) for each in outlines_within(coastlines(), west, east))
        axes.plot(*coast, color=GREY, linewidth=0.6, label="Coasts (small islands are not drawn)")
        axes.fill(longitude, latitude, facecolor=f"{RED}33", edgecolor=RED, linewidth=1, label="Footprint")
        axes.set(xlim=(west, east), ylim=(middle - half, middle + half), aspect="equal")
        axes.xaxis.set_major_formatter(lambda value, _: f"{(value + 180) % 360 - 180:.0f}".replace("-", "−"))
        _legend(figure)
        return picture(figure, "Footprint of the controlled re-entry, if the burn works")
