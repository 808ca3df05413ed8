"""Reading orbit and conjunction messages beside sgp4's readers, and avoidance over a spread of errors."""

import io

import numpy as np
from sgp4 import omm
from sgp4.api import Satrec

from benchmarks.common import Row, best_seconds
from spacerisk.disposal.avoidance import Encounters, avoided
from spacerisk.disposal.conjunctions import typical_sigmas_m
from spacerisk.orbit.element_sets import parse_element_sets

TITLE = "CCSDS messages and avoidance"

_OMM = (
    "<omm><body><segment><metadata><OBJECT_NAME>SAT</OBJECT_NAME><OBJECT_ID>2027-003A</OBJECT_ID></metadata><data>"
    "<meanElements><EPOCH>2027-03-01T00:00:00.000000</EPOCH><MEAN_MOTION>15.4</MEAN_MOTION>"
    "<ECCENTRICITY>.001</ECCENTRICITY><INCLINATION>51.6</INCLINATION><RA_OF_ASC_NODE>10</RA_OF_ASC_NODE>"
    "<ARG_OF_PERICENTER>20</ARG_OF_PERICENTER><MEAN_ANOMALY>30</MEAN_ANOMALY></meanElements><tleParameters>"
    "<EPHEMERIS_TYPE>0</EPHEMERIS_TYPE><CLASSIFICATION_TYPE>U</CLASSIFICATION_TYPE><NORAD_CAT_ID>7</NORAD_CAT_ID>"
    "<ELEMENT_SET_NO>1</ELEMENT_SET_NO><REV_AT_EPOCH>1</REV_AT_EPOCH><BSTAR>0</BSTAR>"
    "<MEAN_MOTION_DOT>0</MEAN_MOTION_DOT><MEAN_MOTION_DDOT>0</MEAN_MOTION_DDOT></tleParameters></data></segment>"
    "</body></omm>\n"
)
CATALOGUE = f"<ndm>{_OMM * 5000}</ndm>"
EPHEMERIS = "CCSDS_OEM_VERS = 2.0\nMETA_START\nREF_FRAME = EME2000\nMETA_STOP\n" + "".join(
    f"{np.datetime64('2027-03-01T00:00:00') + 60 * minute} 6834.717932 0.0 0.0 0.0 -0.957378 7.578426\n"
    for minute in range(43_200)
)


def _with_sgp4() -> None:
    for fields in omm.parse_xml(io.StringIO(CATALOGUE)):
        omm.initialize(Satrec(), fields)


def measure() -> list[Row]:
    ours, peer = best_seconds(lambda: parse_element_sets(CATALOGUE), 2), best_seconds(_with_sgp4, 2)
    month = best_seconds(lambda: parse_element_sets(EPHEMERIS), 2)
    classes = [Encounters(1e-6, radius_m, pair) for pair in typical_sigmas_m() for radius_m in (9.4, 9.6, 10.8)]
    levels = np.geomspace(1e-12, 1e-4, 720)
    spread = best_seconds(lambda: [avoided(each, levels) for each in classes], 2)
    return [
        Row(
            "5,000 OMMs in XML, against sgp4's reader, which checks nothing", f"{ours / peer:.1f} times ({ours:.2f} s)"
        ),
        Row("An OEM of 30 days at 60 s, every state checked", f"{month:.2f} s"),
        Row("Hubble's avoidance over the default errors, at 720 thresholds", f"{spread:.2f} s"),
    ]
