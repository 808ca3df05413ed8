"""The report's section on the debris and meteoroid flux."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from spacerisk.analyses.environment import DECADES_M, SOURCES, EnvironmentResult, SourceFlux
from spacerisk.analyses.environment.interval import except_words
from spacerisk.analyses.records import present
from spacerisk.arrays import Floats
from spacerisk.environment.flux import FluxTable, total_flux
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Summary, Table, Text
from spacerisk.report.charts import axis, line_chart
from spacerisk.report.words import listed, number
from spacerisk.report.writer import SectionWriter

if TYPE_CHECKING:
    from spacerisk.study.assessment import Assessment

FLUX_AXIS = "Flux (per m² per year)"
SIZE_AXIS = axis("From this diameter up (mm)", log=True, dtick=1)
SIZES = ("≥ 10 µm", "≥ 0.1 mm", "≥ 1 mm", "≥ 1 cm", "≥ 10 cm", "≥ 1 m")
_NAMES = {
    "catalogue": "the built-in catalogue model",
    "ordem-like": "ordem-like (an open stand-in for NASA's ORDEM 3.2, and not ORDEM)",
    "ordem96": "ORDEM96",
    "grun": "Grün's model",
}
_RISKY_M = 1e-3
_POPULATIONS = {
    "dust": "paint flakes and rocket exhaust",
    "fragments": "pieces from break-ups",
    "low density": "plastics",
    "medium density": "aluminium and paint",
    "high density": "steel and copper",
    "intact": "whole satellites, stages and parts that no longer work",
    "active": "satellites that can manoeuvre",
    "circular": "debris on near-circular orbits",
    "elliptical": "debris on orbits that reach 20,000 km",
}


def mean_tables(result: EnvironmentResult, source: str) -> list[FluxTable]:
    """A source's tables in every phase, weighted so that their sum is the mission's mean."""
    years = sum(phase.duration_yr for phase in result.phases.values())
    return [
        table.scaled(phase.duration_yr / years)
        for phase in result.phases.values()
        for table in getattr(phase, source).tables
    ]


def size_curve(tables: list[FluxTable], diameters_m: Floats) -> Floats:
    """Flux against size for a logarithmic axis, ending where it is too small to matter."""
    flux = total_flux(tables, diameters_m)
    return np.where(flux > 1e-13 * flux[0], flux, np.nan)


def chart_diameters_m(result: EnvironmentResult) -> Floats:
    return np.geomspace(min(result.min_diameter_m, 0.1), 1.0, 101)


def summary(results: Assessment) -> Summary:
    result = present(results.environment)
    if results.impact is not None:
        return Summary()
    size = f"from {number(1e3 * result.min_diameter_m)} mm up{except_words(results.model)}, over the mission"
    return Summary(
        [
            Figure(f"{source.capitalize()} per m²", number(value), size, key=f"environment.fluence_per_m2.{source}")
            for source in SOURCES
            if (value := result.fluence_per_m2[source])
        ]
    )


def blocks(results: Assessment) -> list[Block]:
    result = present(results.environment)
    tables = {source.capitalize(): found for source in SOURCES if (found := mean_tables(result, source))}
    charts = list(_charts(result, tables)) if tables else []
    return [Text(_sources(result)), *charts, _phases(result), _by_size(result), *_populations(result)]


def _sources(result: EnvironmentResult) -> str:
    sentences = []
    for source, subject in zip(SOURCES, ("Debris comes", "Meteoroids come"), strict=True):
        names = dict.fromkeys(getattr(phase, source).model for phase in result.phases.values())
        used = [_NAMES.get(name, name) for name in names if name != "none"]
        sentences.append(f"{subject} from {listed(used)}." if used else f"No {source} counted.")
    sentences.append(
        "Flux is the number of particles that cross one square metre of a sphere's outline in a year. Current debris "
        "models differ more than tenfold at 1 mm, the size that decides most of the risk."
    )
    return " ".join(sentences)


def _charts(result: EnvironmentResult, tables: dict[str, list[FluxTable]]) -> Iterator[Chart]:
    diameters_m = chart_diameters_m(result)
    yield line_chart(
        "Flux against size",
        1e3 * diameters_m,
        {name: size_curve(found, diameters_m) for name, found in tables.items()},
        SIZE_AXIS,
        axis(FLUX_AXIS, log=True),
        caption="The mean over the mission.",
        wide=True,
    )
    size_m = max(_RISKY_M, result.min_diameter_m)
    if not all(total_flux(found, size_m) for found in tables.values()):
        size_m = result.min_diameter_m
    sizes = f"Particles of {number(1e3 * size_m)} mm or more."

    def shares(edges: Floats, value: Callable[[FluxTable], Floats]) -> dict[str, Floats]:
        counts = {
            name: np.sum([np.histogram(value(t), edges, weights=t.above(size_m))[0] for t in found], axis=0)
            for name, found in tables.items()
        }
        return {name: 100 * count / count.sum() for name, count in counts.items() if count.any()}

    speeds = np.arange(0, max(t.speed_m_s.max() for found in tables.values() for t in found) / 1e3 + 4.001, 4.0)
    azimuths = np.arange(-180.0, 181.0, 30.0)
    yield _steps("Impact speed", speeds, shares(speeds, lambda t: t.speed_m_s / 1e3), axis("Speed (km/s)"), sizes)
    yield _steps(
        "Direction of arrival",
        azimuths,
        shares(azimuths, lambda t: (np.degrees(t.azimuth_rad) + 180) % 360 - 180),
        axis("Azimuth (°)", dtick=90),
        f"{sizes} 0° is straight ahead, and 90° to starboard.",
    )


def _steps(title: str, edges: Floats, shares: dict[str, Floats], x_axis: dict[str, object], caption: str) -> Chart:
    curves = {name: np.repeat(share, 2) for name, share in shares.items()}
    return line_chart(title, np.repeat(edges, 2)[1:-1], curves, x_axis, axis("Share of the flux (%)"), caption=caption)


def _phases(result: EnvironmentResult) -> Table:
    def plain(value: float | None, digits: int) -> Cell | None:
        return None if value is None else Cell(f"{value:.{digits}f}", value)

    rows = [
        (
            name,
            f"{phase.start:%Y-%m-%d}" if phase.start else "–",
            phase.duration_yr,
            plain(phase.perigee_km, 0),
            plain(phase.apogee_km, 0),
            plain(phase.inclination_deg, 1),
            phase.attitude,
        )
        for name, phase in result.phases.items()
    ]
    return Table(
        "Phases", ("Phase", "Start", "Years", "Perigee (km)", "Apogee (km)", "Inclination (°)", "Attitude"), rows
    )


def _fluxes(result: EnvironmentResult) -> Iterator[tuple[str, str, SourceFlux]]:
    for name, phase in result.phases.items():
        yield from ((name, source, flux) for source in SOURCES if (flux := getattr(phase, source)).tables)


def _by_size(result: EnvironmentResult) -> Table:
    rows = [(name, source, *flux.flux_from_size_per_m2_yr.values()) for name, source, flux in _fluxes(result)]
    caption = " ".join(
        f"In '{name}', {source} under {number(flux.extrapolated_below_m)} m is extrapolated."
        for name, source, flux in _fluxes(result)
        if flux.extrapolated_below_m
    )
    return Table("Flux by size (per m² per year)", ("Phase", "Source", *SIZES), rows, caption, csv="flux-by-size")


def _populations(result: EnvironmentResult) -> list[Table]:
    rows = [
        (name, population, *(values.get(size) for size in DECADES_M))
        for name, _, flux in _fluxes(result)
        for population, values in flux.populations.items()
        if len(flux.populations) > 1
    ]
    title, columns = "Flux by population (per m² per year)", ("Phase", "Population", *SIZES)
    shown = {row[1] for row in rows}
    caption = " ".join(f"{name.capitalize()}: {text}." for name, text in _POPULATIONS.items() if name in shown)
    return [Table(title, columns, rows, caption, csv="flux-by-population", shown=12)] if rows else []


SECTION = SectionWriter("environment", "Debris and meteoroid environment", summary, blocks)
