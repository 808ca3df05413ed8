"""A flight with closed forms, written as RocketPy and OpenRocket write it."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.launch import Pad, Trajectory, read_trajectory

PAD = Pad(35.0, -110.0, 1200.0)
T = np.arange(0, 8.01, 0.05)
EAST, NORTH, HEIGHT = 2 * T**2, -3 * T**2, 25 * T**2
LATITUDE, LONGITUDE = 35 + NORTH / 111_195, -110 + EAST / 111_195 / np.cos(np.radians(35))
TRUE = Trajectory.from_rows(np.column_stack([T, LATITUDE, LONGITUDE, 1.2 + HEIGHT / 1e3, 4 * T, -6 * T, 50 * T]))
ANGLES = {"Latitude (°)": LATITUDE, "Longitude (°)": LONGITUDE}
VELOCITY = {"Vx (m/s)": 4 * T, "Vy (m/s)": -6 * T, "Vz (m/s)": 50 * T}
STATE = {"X (m)": EAST, "Y (m)": NORTH, "Z (m)": 1200 + HEIGHT, **VELOCITY, "E0": 1 + 0 * T, "W1 (rad/s)": 0 * T}
OPENROCKET = {
    "Altitude (ft)": HEIGHT / 0.3048,
    "Vertical velocity (ft/s)": 50 * T / 0.3048,
    "Position East of launch (ft)": EAST / 0.3048,
    "Position North of launch (ft)": NORTH / 0.3048,
    "Lateral velocity (mph)": np.hypot(4, 6) * T / 0.44704,
    "Latitude (° N)": LATITUDE,
    "Longitude (° E)": LONGITUDE,
    "Vertical orientation (zenith) (°)": np.nan * T,
    "Mach number (\u200b)": 0 * T,
}


def export(columns, decimals=6, separator=",", comment="#", top=()):
    rows = [separator.join(f"{v:.{decimals}f}" for v in row) for row in zip(T, *columns.values(), strict=True)]
    rows.insert(40, f"{comment} Event BURNOUT occurred at t=2 seconds")
    header = separator.join(["Time (s)", *columns])
    return "\n".join([*(f"{comment} {line}" for line in (*top, header)), *rows, ""]).replace("nan", "NaN")


def read(folder, text, pad=None):
    (folder / "flight.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_trajectory(folder / "flight.csv", 8.0, pad=pad)


@pytest.mark.parametrize(
    ("text", "pad"),
    [
        (export({**ANGLES, "Z (m)": 1200 + HEIGHT, **VELOCITY}), None),
        (export({**VELOCITY, "Altitude AGL (m)": HEIGHT, **ANGLES}), Pad(altitude_m=1200.0)),
        (export({**ANGLES, "Z (m)": 1200 + HEIGHT}, 8), None),
        (export(STATE), PAD),
        (
            export(OPENROCKET, 3, top=["Simulation 1 (Up to date)", "161 data points written for 10 variables.", ""]),
            PAD,
        ),
        (export({**OPENROCKET, "Altitude above sea level (km)": 1.2 + HEIGHT / 1e3}, 4), None),
        (export(OPENROCKET, 3, ";").replace(".", ",").encode("cp1252", "ignore"), PAD),
        (export(OPENROCKET, 3, " ", "%"), PAD),
        (export(OPENROCKET, 3, "\t", "//"), Pad(altitude_m=1200.0)),
    ],
    ids=range(9),
)
def test_an_export_gives_the_flight_that_made_it(tmp_path, text, pad):
    flight = read(tmp_path, text, pad)

    assert flight.position_m == pytest.approx(TRUE.position_m, abs=0.2)
    assert flight.velocity_m_s == pytest.approx(TRUE.velocity_m_s, abs=1.3)  # differences are one-sided at the ends
    assert flight.velocity_m_s[3:-3] == pytest.approx(TRUE.velocity_m_s[3:-3], abs=0.05)
    assert not flight.warnings and flight.velocity_mismatch() is None


@pytest.mark.parametrize(
    ("text", "pad", "words"),
    [
        (export(OPENROCKET), None, "taken to be at sea level"),
        (export({**ANGLES, "Z (m)": HEIGHT}, 3), None, "rounded to 111 m"),
        (export(OPENROCKET), Pad(36.0, -110.0, 0.0), "111 km from launch.pad"),
        (export(STATE), Pad(35.0, -110.0, 0.0), "launch.pad.altitude is not used"),
        (export(OPENROCKET, top=["Simulation 1 (Data is out of date)"]), PAD, "out of date"),
        (export(STATE).replace("0.050000,0.005000", "0.050000,NaN"), PAD, "left out: 1, from line 3"),
    ],
    ids=range(6),
)
def test_what_is_guessed_or_left_out_is_said(tmp_path, text, pad, words):
    assert words in " ".join(read(tmp_path, text, pad).warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (export(STATE), "flight.csv:1: .*no latitude and longitude\n.*launch.pad"),
        (export({**ANGLES, "Z (furlong)": HEIGHT}), "'furlong' is not a unit"),
        (export({**ANGLES, "Z (m)": HEIGHT})[:-20], "flight.csv:163: the row has 3 cells"),
        (export({**ANGLES, "Z (m)": HEIGHT}).replace("\n0.050000", "\n#N/A"), "csv:3: .*'#N/A' is not a number"),
        (export({"Latitude (°)": LONGITUDE, "Longitude (°)": LATITUDE, "Z (m)": HEIGHT}), "csv:2: .*\n.*swapped"),
    ],
    ids=range(5),
)
def test_a_faulty_export_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)


@settings(max_examples=60)
@given(
    st.integers(0, 600), st.integers(0, 12), st.sampled_from(["", ",", "\n", "NaN", "-", "e9", "#", '"', "(", "1e300"])
)
def test_a_damaged_export_gives_a_flight_or_a_clear_error(tmp_path, start, length, patch):
    text = export(OPENROCKET, 3)
    with contextlib.suppress(InputError):
        flight = read(tmp_path, text[:start] + patch + text[start + length :])
        assert np.isfinite(flight.at(np.linspace(0, 8, 9))).all()
