"""Made-up CCSDS messages, in KVN and in XML."""

import math
import re
from datetime import datetime, timedelta

import numpy as np

MU = 398600.4418
KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
INJECTION = (6834.717932, 0.0, 0.0, 0.0, -0.957378, 7.578426)  # osculating 460 km up, at 97.2 degrees
START = datetime(2027, 3, 1)


def kvn(keywords):
    return "".join(f"{key} = {value}\n" for key, value in keywords.items() if value is not None)


def metadata(**changes):
    named = {"OBJECT_NAME": "TESTSAT", "OBJECT_ID": "2027-003A", "CENTER_NAME": "EARTH"}
    return named | {"REF_FRAME": "EME2000", "TIME_SYSTEM": "UTC"} | changes


def state_keywords(state):
    return {key: f"{value:.9f} [{'km/s' if 'DOT' in key else 'km'}]" for key, value in zip(KEYS, state, strict=True)}


def opm(state=INJECTION, **changes):
    body = metadata() | {"EPOCH": START.isoformat()} | (state_keywords(state) if state else {}) | changes
    return "CCSDS_OPM_VERS = 2.0\nCOMMENT made up\nORIGINATOR = EXAMPLE\n" + kvn(body)


def omm(**changes):
    body = metadata(REF_FRAME="TEME") | {"MEAN_ELEMENT_THEORY": "SGP4", "EPOCH": START.isoformat()}
    body |= {"MEAN_MOTION": 15.4, "ECCENTRICITY": 0.001, "INCLINATION": 6.0, "RA_OF_ASC_NODE": 100.0}
    return "CCSDS_OMM_VERS = 3.0\n" + kvn(body | {"ARG_OF_PERICENTER": 40.0, "MEAN_ANOMALY": 320.0} | changes)


def circling(altitude_km, seconds):
    """The state on a circle in the equator."""
    radius = 6378.137 + altitude_km
    speed = math.sqrt(MU / radius)
    cos, sin = math.cos(speed / radius * seconds), math.sin(speed / radius * seconds)
    return radius * cos, radius * sin, 0.0, -speed * sin, speed * cos, 0.0


def oem(*altitudes_km, **changes):
    """A segment of one hour at each altitude."""
    text = "CCSDS_OEM_VERS = 2.0\nORIGINATOR = EXAMPLE\n"
    for hour, altitude_km in enumerate(altitudes_km):
        times = {s: (START + timedelta(seconds=s)).isoformat() for s in range(3600 * hour, 3600 * hour + 3601, 900)}
        span = {"START_TIME": min(times.values()), "STOP_TIME": max(times.values())}
        text += f"META_START\n{kvn(metadata(**span | changes))}META_STOP\n"
        text += "".join(f"{at} {' '.join(f'{v:.6f}' for v in circling(altitude_km, s))}\n" for s, at in times.items())
    return text


def cdm(first=(30, 400, 20), second=(40, 300, 50), miss_m=100.0, day=10, ahead_h=30, other=99, late_s=0, **changes):
    """Two craft over the equator, one flying east and one north, with these radial, transverse and normal sigmas.

    `changes` are to the second object.
    """
    when = START + timedelta(days=day, seconds=late_s)
    head = {"CCSDS_CDM_VERS": "1.0", "CREATION_DATE": (when - timedelta(hours=ahead_h)).isoformat()}
    text = kvn(head | {"TCA": when.isoformat()})
    states = (7000, 0, 0, 0, 7.5, 0), (7000 + miss_m / 1e3, 0, 0, 0, 0, 7.5)
    for index, (sigma, state) in enumerate(zip((first, second), states, strict=True)):
        body = {"OBJECT": f"OBJECT{index + 1}", "OBJECT_DESIGNATOR": other if index else 1, "OBJECT_NAME": "AB"[index]}
        body |= {"REF_FRAME": "EME2000", **state_keywords(state), "CT_R": 0, "CN_R": 0, "CN_T": 0}
        body |= {key: f"{v} [m**2]" for key, v in zip(("CR_R", "CT_T", "CN_N"), np.square(sigma), strict=True)}
        text += kvn(body | (changes if index else {}))
    return text


def as_xml(text):
    """The same message in XML, with a namespace prefix, and units as attributes."""
    kind, lines, is_open = text[6:9].lower(), [], False
    for line in text.splitlines()[1:]:
        if line == "META_START" or line.startswith("OBJECT ="):
            lines.append("</segment>" * is_open + "<segment>")
            is_open = True
        if pair := re.fullmatch(r"(\w+) = ([^\[]*)(?:\[(.*)\])?", line):
            units = f' units="{pair[3]}"' if pair[3] else ""
            lines.append(f"<n:{pair[1]}{units}>{pair[2]}</n:{pair[1]}>")
        elif line[0].isdigit():
            cells = zip(("EPOCH", *KEYS), line.split(), strict=True)
            lines.append("<stateVector>" + "".join(f"<{key}>{cell}</{key}>" for key, cell in cells) + "</stateVector>")
    body = "\n".join(lines) + "</segment>" * is_open
    return f'<?xml version="1.0"?>\n<{kind} xmlns:n="urn:ccsds:schema:ndmxml">\n<body>{body}</body></{kind}>\n'
