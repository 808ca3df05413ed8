"""Small projects of our own, in the layouts of DAS 3 and DRAMA 3."""

import zipfile

import pytest

import spacerisk
from spacerisk.analyses.registry import start_run
from spacerisk.study.full_run import assess_model

ANGLES = "RAAN (deg),Argument Of Perigee (deg),Mean Anomaly (deg)"
HEADERS = {
    "payloads": "Payloads\nPayload Name,Mission Duration (yrs),Operational Perigee (km),Operational Apogee(km),"
    f"Operational Inclination(deg),{ANGLES},Post Mission Disposal Maneuver (y/n),Disposal Perigee (km),"
    "Disposal Apogee (km),Disposal Inclination (deg),Disposal RAAN (deg),Disposal Argument Of Perigee (deg),"
    "Disposal Mean Anomaly (deg),Initial Mass (kg),Final Mass (kg),Final Area To Mass (m^2/kg),Station Keeping (y/n),"
    "Long Term Reentry (y/n),Planned Breakup (y/n),Pre-Breakup Perigee Alt (km),Pre-Breakup Apogee Alt (km),"
    "Breakup Altitude (km)",
    "reentry": "Reentry Data\nRow Num,Name,Parent,Qty,Material,Body Type,Thermal Mass,Diameter/Width,Length,Height,"
    "Status,Risk,Demise Alt,Total DCA,KE",
    "rocketbodies": f"Rocket Bodies\nRocket Body Name,Perigee (km),Apogee (km),Inclination (deg),{ANGLES},"
    "Final Mass (kg),Final Area To Mass (m^2/kg),Long-Term Reentry (y/n)",
    "debris": "Mission Debris\nDebris Name,Release Year,Quantity Of Each Element,Area To Mass (km),"
    f"Perigee Altitude (km),Apogee Altitude (km),Inclination (deg),{ANGLES}",
    "req52data": "Requirement 4.5-2 Critical Surface Data\nPayload,Orientation,Critical Surface,"
    "Critical Surface Density (g/cm^2),Surface Area (m^2),Unit Vector X,Unit Vector Y,Unit Vector Z,Pressurized (y/n),"
    "Outer Wall,Outer Wall Density (g/cm^2),Outer Wall Separation (cm)",
    "matprop": "Specific Heat, Heat of Fusion, Melt Temperature,Material,Density (kg/m3)",
}
ROOT = "1,Sat,0,1,Aluminum (generic),Box,4,0.1,0.3,0.1,,,,,"
PARTS = [
    ROOT,
    "2,Frame,1,1,Aluminum 6061-T6,Box,1,0.1,0.3,0.1,,,,,",
    "3,Cell,2,10,Aluminum 6061-T6,Cylinder,0.05,0.02,0.07,,,,,,",
    "4,Board,1,20,Fiberglass,Flat Plate,0.1,0.09,0.2,,,,,,",
    "5,Ball,1,5,Lead Element,Sphere,0.1,0.03,,,,,,,",
]
QUICK = {"disposal.reentry_samples": 20, "advice": False}


def payload(name="Sat", orbit="450,450,51.6", *, years=1, to=None, held="y", kg="4,4", ratio=0.01, tail="n,n,,,"):
    return f"{name},{years},{orbit},,,,{f'y,{to}' if to else 'n,,,'},,,,{kg},{ratio},{held},{tail}"


def das(folder, *, year="2027.5", log=None, **tables):
    """A DAS folder with these tables' rows, and by default one payload."""
    folder.mkdir(parents=True, exist_ok=True)
    if year:
        (folder / "das.prj").write_text(f"A321_AM=0.5\nLaunchYear={year}\nMissionName=Trial\n", encoding="utf-8")
    for name, rows in ({"payloads": [payload()]} | tables).items():
        (folder / f"{name}.csv").write_text("\n".join([HEADERS[name], *rows, ""]), encoding="utf-8")
    if log:
        (folder / "ActivityLog").write_text(log, encoding="utf-8")
    return folder


def oscar_text(**changes):
    values = {"date": "2028 05 01 09 00 00", "run": "trial", "first": "DRAMA", "second": "500 km case"}
    values |= {"a": 6878.0, "e": 0.0001, "i": 97.6, "node": 110.0, "perigee": 0.0, "anomaly": 0.0}
    values |= {"area": 0.075, "mass": 5.3, "dry": 1, "cd": 2.2, "cr": 1.3, "option": 4, "system": 1, "burns": 1}
    values |= {"direct": 60.0, "reorbit": 2300.0, "limit": 25.0, "margin": 5.0, "engine": "Cold Gas", "isp": 60.0}
    values |= {"electric": "Ion 1", "electric_isp": 3000.0, "thrust": 1.0, "hours": 1e5, "km": 5.0, "ohm": 275.0}
    values |= {"angle": 35.0, "sail": 2.0, "sail_cd": 2.2, "sail_cr": 1.3, "span": 50.0, "scenario": 3, "data": 1}
    values |= {"confidence": 50.0, "mode": 2, "f107": 146.2, "ap": 15.0, "cycles": 5, "plot": 1}
    named = ("run", "first", "second", "engine", "electric")
    lines = (f"# {key}\n  {value}{'' if key in named else '   a note'}\n" for key, value in (values | changes).items())
    return "".join(lines)


OSCAR_OUTPUT = """# Begin date (YYYY-MM-DD hh:mm:ss): 2028-05-01 09:00:00
#    6878.000 - semi-major axis [km]
#    0.000100 - eccentricity [-]
#    97.60000 - inclination [deg]
#      0.075 - cross-sectional area [m**2]
#      5.300 - dry mass [kg]
#   2.200000 - drag coefficient [-]
# Scenario: Constant solar flux
# 146.2141 - Constant solar flux level [sfu]
#      1.932 - Remaining lifetime of target orbit (yrs)
#              (incl. margin of 5.00 % according to ISO 27852:2011.)
"""


def sara_object(
    name, primitive="<sphere><radius>0.1</radius></sphere>", *, kg=1, material="drama-AA7075", more="", id=""
):
    return (
        f"<object><name>{name}</name><uniqueID>{id or name}</uniqueID><primitive>{primitive}</primitive>"
        f"<mass>{kg}</mass><material>{material}</material>{more}</object>"
    )


def inclusion(parent, *children, more=""):
    inner = "".join(f"<uniqueID>{child}</uniqueID>" for child in children)
    return f"<inclusion><parent><uniqueID>{parent}</uniqueID></parent><children>{inner}</children>{more}</inclusion>"


def objects_text(*elements):
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', "<objects>", *elements, "</objects>", ""])


def sara_text(system="keplerian", state=(6578.137, 0, 53, 0, 0, 0), *, sesam="", seram=""):
    elements = "".join(f"<element{n}>{value}</element{n}>" for n, value in enumerate(state, 1))
    return (
        f"<sara>\n<runid>sara</runid>\n<sesam>{sesam}\n<initialState><coordinateSystem>{system}</coordinateSystem>"
        f"<initialDate>2030-01-01T12:00:00.000</initialDate>{elements}</initialState>\n</sesam>\n"
        f"<seram>{seram}</seram>\n</sara>\n"
    )


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def sara(folder, *elements, settings=None, **files):
    return written(folder, {"objects.xml": objects_text(*elements), "sara.xml": settings or sara_text(), **files})


def archive(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, text in files.items():
            entry = zipfile.ZipInfo()
            entry.filename, entry.compress_type = name, zipfile.ZIP_DEFLATED
            packed.writestr(entry, text)
    return path


def assessed(path, values=None):
    run = start_run(spacerisk.load(path, QUICK | (values or {})), threads=1)
    run.solves_options = False  # the other ways to dispose take most of the time
    return assess_model(run)


def verdicts(results):
    return {row.clause: row.verdict for row in results.compliance.clauses}


def refusal(path):
    """The first problem of a project that is refused."""
    with pytest.raises(spacerisk.InputError) as caught:
        spacerisk.check(spacerisk.load(path))
    assert caught.value.problems[0].fix
    return caught.value.problems[0]


def left_behind(path):
    return spacerisk.load(path).imported.not_carried
