"""One design after another: reuse changes no figure, and what is rough says so."""

import pytest

import spacerisk
from spacerisk.assessor import ROUGH_WARNING
from spacerisk.examples import FOLDER
from spacerisk.report.overview import Shown

BOX = {
    "phases": [{"start": "2027-01-01", "duration": "1 yr", "orbit": {"altitude": "700 km", "inclination": "98 deg"}}],
    "environment": {"debris": "none", "meteoroids": "grun", "min_diameter": "0.1 mm"},
    "impact": {"accuracy": "5 %"},
    "walls": {"skin": {"layers": [{"material": "al-6061-t6", "thickness": "1 mm"}]}},
    "components": {"box": {"shape": {"box": ["1 m", "2 m", "3 m"]}, "wall": "skin"}},
}
THICKER = {"walls.skin.layers.0.thickness": "2 mm"}
GYROS = {
    "components": {"gyro": {"failure_rate": "5000 FIT"}},
    "blocks": {"gyros": {"unit": "gyro", "count": 2, "need": 1}},
    "reliability": {"top": "gyros", "horizon": "10 yr"},
    "requirements": {"limits": {"reliability.survival": {"min": 0.9}}},
}


def test_after_other_designs_the_results_are_those_of_a_fresh_run():
    assessor, model = spacerisk.Assessor(threads=1), spacerisk.load(BOX)
    assessor.assess(model)
    rough = assessor.rough(thicker := model.with_values(THICKER))
    fresh = spacerisk.assess(thicker, threads=1)

    assert assessor.assess(thicker).to_dict() == fresh.to_dict()
    assert ROUGH_WARNING in rough.warnings
    assert rough["impact.failures.expected"] == pytest.approx(fresh["impact.failures.expected"], rel=0.15)


@pytest.mark.parametrize("disposal", [{}, {"perigee": "least"}])
def test_a_rough_decay_is_near_the_refined_one_and_leaves_no_trace_in_it(disposal):
    model = spacerisk.load(
        FOLDER / "cubesat" / "model.yaml", {"phases.0.orbit.altitude": "560 km", "disposal": disposal}
    )
    assessor, fresh = spacerisk.Assessor(), spacerisk.assess(model)
    rough = assessor.rough(model)
    assert rough.disposal.lifetime_yr == pytest.approx(fresh.disposal.lifetime_yr, rel=0.02)
    assert [row.verdict for row in rough.compliance.clauses] == [row.verdict for row in fresh.compliance.clauses]
    assert assessor.assess(model).to_dict() == fresh.to_dict()


def test_a_rough_run_keeps_a_detail_that_is_limited():
    limits = {"requirements.limits": {"reliability.cut_sets.count": {"max": 5}}, "advice": True}
    model = spacerisk.load(GYROS, limits)
    assert spacerisk.Assessor().rough(model).compliance.clauses == spacerisk.assess(model).compliance.clauses


def test_a_checkpoint_stops_the_work():
    def stop():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        spacerisk.Assessor(checkpoint=stop).assess(spacerisk.load(BOX))


def test_the_meshes_span_the_shape():
    meshes = spacerisk.Assessor().meshes(spacerisk.load(BOX))
    assert list(meshes.vertices.max(axis=0) - meshes.vertices.min(axis=0)) == [1, 2, 3]
    assert [piece.component for piece in meshes.pieces] == ["box"]


def test_a_suggestion_applied_meets_the_requirement():
    model = spacerisk.load(GYROS)
    overview = spacerisk.assess(model).advised.overview()
    assert overview.standards[0].rows[0].verdict == "missed"  # 1 - (1 - exp(-0.438))^2 = 0.874
    for suggestion in overview.suggestions:
        assert not spacerisk.assess(model.with_values(suggestion.values)).missed
    assert len(overview.suggestions) >= 2


def test_a_change_within_the_noise_says_so():
    before = Shown("1", 1.0, 0.1)
    assert Shown("1.1", 1.1, 0.1).change_from(before) == "+0.1 from 1, within the sampling error"
    assert Shown("0.5", 0.5, 0.1).change_from(before) == "−0.5 from 1"
    assert before.change_from(before) == ""
    assert Shown("over 100 yr").change_from(before) == "was 1"
