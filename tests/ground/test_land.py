import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.earth.geodesy import up_vector
from spacerisk.ground.land import distance_to_land_m, farthest_from_land


@settings(max_examples=10)
@given(st.floats(-70, 70), st.floats(0.5, 15))
def test_the_farthest_area_is_that_which_a_test_of_each_finds(latitude_deg, radius_deg):
    turn = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    rings = [
        up_vector(latitude_deg + 0.3 * radius_deg * np.sin(turn), east + radius_deg * np.cos(turn))
        for east in range(-180, 180, 30)
    ]
    assert farthest_from_land(rings) == np.argmax([distance_to_land_m(ring) for ring in rings])
