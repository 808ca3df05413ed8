import pytest

import spacerisk


@pytest.mark.parametrize(
    ("written", "meant"), [("titanum", "ti-6al-4v"), ("alumnium", "al-6061"), ("tantalm", "tantalum")]
)
def test_a_misspelt_metal_is_offered_its_own_alloys(written, meant):
    with pytest.raises(spacerisk.InputError, match=meant):
        spacerisk.load({"format": 1, "walls": {"skin": {"layers": [{"material": written, "thickness": "1 mm"}]}}})
