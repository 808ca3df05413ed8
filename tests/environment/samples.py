"""Small flux files, typed to each format's layout. Their numbers are invented."""

import math

from hypothesis import strategies as st

BEAMS = """\
diameter_m,speed_km_s,azimuth_deg,elevation_deg,density_g_cm3,flux_per_m2_yr
0.0001,10,30,0,2.8,50
0.01,10,30,0,2.8,0.0005
0.002,5,-90,20,7.9,3
"""

STENVI = """\
STENVI-1.0
# Environment Model
MASTER
MISSBEGIN 2030 01 01 00 Begin [yyyy mm dd hh]
MISSEND 2031 01 01 00 End [yyyy mm dd hh]
SEMIAXIS 7100.0 Semimajor axis [km]
ECCENTRI 1.0E-03 Eccentricity [-]
INCLIN 98.0 Inclination [deg]
AZIMUTH 4 -180.0 180.0 Azimuth [deg]
DISTAZI 1 -1.8000e+02 -9.0000e+01
DISTAZI 2 -9.0000e+01 0.0000e+00
DISTAZI 3 0.0000e+00 9.0000e+01
DISTAZI 4 9.0000e+01 1.8000e+02
DISTELE 1 -9.0000e+01 0.0000e+00
DISTELE 2 0.0000e+00 9.0000e+01
DISTVEL 1 0.0000e+00 1.0000e+01
DISTVEL 2 1.0000e+01 2.0000e+01
DISTDIA 1 1.0000e-04 1.0000e-03
DISTDIA 2 1.0000e-03 1.0000e-02
DISTDIA 3 1.0000e-02 1.0000e-01
DISTLAT 1 0.0000e+00 1.8000e+02
DISTLAT 2 1.8000e+02 3.6000e+02
DISTDEN 1 0.0000e+00 5.0000e+00
# Azi Ele Vel Dia Lat Den Flux
DISTSET 2 1 1 1 1 1 4.5000e+00
DISTSET 3 2 2 1 1 1 2.0000e+00
DISTSET 3 2 2 1 2 1 2.5000e+00
DISTSET 3 2 2 2 1 1 9.0000e-01
DISTSET 3 2 2 3 2 1 1.0000e-01
"""

MASTER_NAMES = (
    "Expl-Fragm Coll-Fragm Launch/Mis NaK-Drops SRM-Slag SRM-Dust Paint Flks Ejecta MLI "
    "Cloud 1 Cloud 2 Cloud 3 Cloud 4 Cloud 5 Human-made Meteoroids Streams Total"
)


def master(diameters, debris, meteoroids, unit="1/m^2/yr", footer=""):
    lines = [f"#  Diameter {MASTER_NAMES}", "#_____[m]___" + f"[{unit}]___" * 18]
    for diameter, human, natural in zip(diameters, debris, meteoroids, strict=True):
        lines.append(f"{diameter:.6E} {'0 ' * 14}{human:.3E} {natural:.3E} 0 {human + natural:.3E}")
    return "\n".join([*lines, footer])


def igloo(year=2030, scale=1.0):
    """Two cells, each with medium-density debris whose flux is `scale` × (d / 10 µm)^-2."""
    sizes = range(10, 65, 5)
    names = [f"Flux_{code}{size}" for code in ("NK", "LD", "MD", "HD", "IN") for size in sizes]
    flux = [scale * 10 ** (2 - int(name[-2:]) / 5) if "MD" in name else 0 for name in names]
    lines = [
        "ORDEM 3.2.0 : ORDEM Debris flux through spacecraft 'igloo'.",
        " Igloo Debris Populations Flux in Bin (no./m^2/yr)",
        f" Year: {year}  Elements:      2  Populations:  55  a =   6900.000  e =  0.001000  inc =   45.00",
        *[" *"] * 7,
        "Element az_low az_high el_low el_high vel_low vel_high " + " ".join(names),
        "------- --------",
    ]
    for index, cell in enumerate(("0.000 30.000 -15.000 15.000", "-90.000 -60.000 15.000 45.000"), 1):
        lines.append(f"{index} {cell} 12.000 14.000 " + " ".join(f"{value:.7E}" for value in flux))
    return "\n".join([*lines, ""])


def mem_flux(flux, labels=(1, 3, 5)):
    """A 30° grid, with all the flux in the last speed bin of the cell whose lower edges are PHI 30, THETA 60."""
    lines = ["# 72 rows of flux data", "# PHI1 THETA1 " + " ".join(map(str, labels))]
    for phi in range(-90, 90, 30):
        for theta in range(0, 360, 30):
            lines.append(f"{phi} {theta} 0.000000e+00 0.000000e+00 {flux * ((phi, theta) == (30, 60)):.6e}")
    return "\n".join([*lines, ""])


# A circle of radius 6900 km at 45°, on 2030-01-01 and 2031-01-01: √(μ/r) = 7.60054 km/s.
MEM_STATES = """\
# Julian date, position (km), velocity (km/s)
2462502.5 6900.0 0.0 0.0 0.0 5.37439 5.37439
2462867.5 0.0 4879.037 4879.037 -7.60054 0.0 0.0
"""


def write_mem_run(folder, axes="bo", labels=(1, 3, 5)):
    for name, flux in (("HiDensity", 2.0), ("LoDensity", 3.0)):
        (folder / name).mkdir(parents=True, exist_ok=True)
        (folder / name / "flux_avg.txt").write_text(mem_flux(flux, labels))
        (folder / name / "cube_avg.txt").write_text(f"# total cross-sectional flux  {flux:.6e} /m^2/yr\n")
    (folder / "info.txt").write_text("Meteoroid Engineering Model (MEM) version 3.0.1\nLimiting mass:   10^-6 grams\n")
    settings = ["in.txt", "ea", "eq", "a", "0", "-6", "y", ".", "run", "ea", axes, "5", "2", "n", "n", "n"]
    (folder / "options.txt").write_text("# settings\n" + "\n".join(settings))
    (folder / "input.txt").write_text(MEM_STATES)
    (folder / "hidensity.txt").write_text("# from to share\n3900 4100 1.0\n")
    (folder / "lodensity.txt").write_text("# from to share\n450 550 0.5\n1950 2050 0.5\n")
    return folder


@st.composite
def damaged(draw, text):
    """The text with a few pieces cut out or typed over, and perhaps its end lost."""
    junk = st.sampled_from(["", " ", "\n", "-", "0", "9e99", "nan", "1e-400", "#", ",", "é", "999999999999", "."])
    for _ in range(draw(st.integers(1, 3))):
        start = math.floor(draw(st.integers(0, 9999)) * 0.618 % 1 * len(text))
        text = text[:start] + draw(junk) + text[start + draw(st.sampled_from([0, 1, 2, 8, 80, 10**6])) :]
    return text
