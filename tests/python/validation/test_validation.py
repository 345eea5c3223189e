"""The published experiments, their scores and their report."""

import functools
import re

import numpy as np
import pytest
from programs import LAB_DATA, needs_data

import cche2d
from cche2d.__main__ import main
from cche2d.validation import CASES, Observations, bias, brier_skill, rivers, rmse
from cche2d.validation import Score, armouring, rain, yen_lee

pytestmark = pytest.mark.filterwarnings("ignore:.*out of range:cche2d.InputWarning")

SETTLING = "wang-ribberink-deposition"
# By case, run and score, why it misses. docs/validation.md gives the figures.
KNOWN_MISSES = {
    ("inrae-compound-channel", "quick", "Velocity RMSE (m/s)"): "a narrow shear layer",
    ("van-rijn-entrainment", "untuned", "Worst load error (%)"): "not fitted",
    (SETTLING, "untuned", "RMS of the log ratio, run 2"): "not fitted",
    (
        "ea-test-2",
        "halved",
        "Level in hollow 11, against TUFLOW (m)",
    ): "too little spill",
}
RUNS = sorted({(name, "quick") for name in CASES} | {key[:2] for key in KNOWN_MISSES})


def expected_failure(key):
    """It fails the suite once it passes, so that the list of misses stays true."""
    mark = pytest.mark.xfail(
        reason=KNOWN_MISSES[key], raises=AssertionError, strict=True
    )
    return pytest.param(*key, marks=mark)


@functools.cache
def scores_of(name, run):
    case = CASES[name]
    refinement = 2 if run == "halved" else 1
    parameters = {} if run == "untuned" else case.tuned
    return case.run(
        Observations(LAB_DATA / case.folder), refinement, **parameters
    ).scores


@needs_data
@pytest.mark.parametrize("name, run", RUNS)
def test_case_is_within_its_limits_but_for_known_misses(name, run):
    scores = scores_of(name, run)
    assert len(CASES[name].tuned) <= 2
    assert np.isfinite([score.value for score in scores]).all()
    assert any(score.limit or score.bounds for score in scores)
    held = [score for score in scores if (name, run, score.name) not in KNOWN_MISSES]
    assert [score for score in held if score.missed] == []


@needs_data
@pytest.mark.parametrize("name, run, title", [*map(expected_failure, KNOWN_MISSES)])
def test_score_is_within_its_limit(name, run, title):
    (score,) = (score for score in scores_of(name, run) if score.name == title)
    assert not score.missed, f"{score}, against {score.allowed}"


@needs_data
def test_calibration_fits_the_green_river():
    data = Observations(LAB_DATA / "green-river")
    x, y, level = data.columns("water_levels.csv", "x_m", "y_m", "water_level_m")
    fit = cche2d.calibrate(rivers.green_river_model(data, n=0.045), np.c_[x, y], level)
    assert fit.converged and fit.rmse < 0.05
    assert 0.025 < fit.values["roughness"] < 0.04


def test_the_bend_sorts_coarse_outside_and_fine_inside():
    model, _ = yen_lee.sorting().map
    inner, outer = yen_lee.across(model, "d50", 90, np.array([3.6, 4.4]))
    assert inner < 0.8e-3 and outer > 1.5e-3
    bar, pool = yen_lee.across(model, "bed_change", 90, np.array([3.6, 4.4]))
    assert pool < -0.01 and bar > 0.01


def test_the_bend_scours_outside_and_fills_inside():
    change = yen_lee.bend().map[0].get_field("bed_change")
    # Yen and Lee (1995) measured changes of the order of the base flow's depth, 54 mm.
    assert 0.02 < -change.min() < 0.08
    assert 0.02 < change.max() < 0.08


def test_the_trench_fills_and_moves_downstream():
    x, bed = CASES["van-rijn-trench"].run().comparisons[0].computed
    assert 0 < -bed.min() < 0.15
    assert x[bed.argmin()] > 4.5


def test_guenters_flume_armours_and_comes_to_rest():
    model = armouring.armoured(3, 1)
    fresh = model.copy(
        sediment=cche2d.Sediment.graded([3e-4, 2e-3, 5e-3], [0.4, 0.4, 0.2])
    )
    assert model.sample("d50", 20, 0.5) > 2 * 1.8e-3
    assert model.sample("bed_load_x", 30, 0.5) < 0.01 * fresh.sample(
        "bed_load_x", 30, 0.5
    )


def test_the_rain_basin_drains_and_never_outruns_its_rain():
    model = rain.basin("C1", 1)
    _, outflow = rain.hydrograph(model)
    falling = 5 * 317 / 3600
    assert 0.9 * falling < outflow.max() < falling
    assert model.budget().sources == pytest.approx(45 * falling / 1000, rel=1e-4)
    assert model.budget().outflow > 0.9 * model.budget().sources


def test_a_range_includes_its_ends():
    scores = [Score("", value, bounds=(1, 2)) for value in (0.9, 1, 2, 2.1, -1.5)]
    assert [score.missed for score in scores] == [True, False, False, True, True]


def test_only_the_rows_asked_for_must_be_complete(tmp_path):
    (tmp_path / "t.csv").write_text("point,level\n1,5\n2,\n")
    assert Observations(tmp_path).columns("t.csv", "level", point=1) == [5]
    with pytest.raises(cche2d.InputError, match="level in data row 2"):
        Observations(tmp_path).columns("t.csv", "level", point=2)


def test_scores_by_hand():
    assert bias([1, 5], [2, 2]) == 1 and rmse([1, 9], [2, 2]) == 5
    assert brier_skill([1, 1], [2, 2], 0) == 0.75
    assert np.isnan(rmse([], []))


def validate(tmp_path, *arguments):
    status = main(
        ["validate", *map(str, arguments), "--output", str(tmp_path / "r.html")]
    )
    return status, (tmp_path / "r.html").read_text(encoding="utf-8")


def test_without_data_a_flume_is_predicted_and_a_river_skipped(tmp_path):
    status, page = validate(tmp_path, "van-rijn-trench", "green-river")
    assert status == 0 and page.count("<img") == 1
    assert "prediction" in page and "skipped" in page and "van Rijn (1986)" in page
    assert not re.search(r">nan<|src=.http", page)


def test_other_models_are_not_called_measurements(tmp_path):
    status, page = validate(tmp_path, "ea-test-3")
    assert status == 0 and "prediction" in page
    (tmp_path / "ea-tests-2-3-4").mkdir()
    _, page = validate(tmp_path, "ea-test-3", "--quick", "--data", tmp_path)
    assert "the range of other models" in page and "0.074 to 0.084" in page
    assert "<b>Measurements:</b> None" in page
    legend = CASES["ea-test-3"].run(Observations(tmp_path)).comparisons[0].label
    assert legend.startswith("Other models")


def entrainment_data(tmp_path, text):
    (tmp_path / "van-rijn-entrainment").mkdir()
    (tmp_path / "van-rijn-entrainment/suspended_load.csv").write_text(text)
    return "van-rijn-entrainment", "--data", tmp_path


def test_a_miss_is_reported_beside_the_untuned_and_the_finer_run(tmp_path):
    arguments = entrainment_data(tmp_path, "X (m);suspended_load_kg_s_m\n2,5;9,0\n")
    status, page = validate(tmp_path, *arguments)
    assert status == 1 and "MISSED" in page
    assert "<th>Untuned</th><th>Tuned</th><th>Cells halved</th>" in page


def test_a_case_that_needs_its_tuning_says_so(tmp_path):
    case = CASES["van-rijn-entrainment"]
    x, load = case.run().comparisons[0].computed
    table = f"x_m,suspended_load_kg_s_m\n{x[-1]},{0.7 * load[-1]}\n"
    status, page = validate(tmp_path, *entrainment_data(tmp_path, table), "--quick")
    assert status == 0 and "within its limits only when tuned" in page


def test_samples_are_scored_by_their_ratio_and_may_have_gaps(tmp_path):
    """Recking's load is 1.78 kg/s/m here, on the stress of the river's own slope."""
    rows = ["width_m,depth_m,velocity_ms,slope,d50_m,d84_m,d90_m,load_kg_s_m"]
    rows += [f"1e6,1,3,0.005,0.02,0.04,,{load}" for load in (1.5, 0.3, 10, 100)]
    rows += ["1e6,,3,0.005,0.02,0.04,,0.5"]
    (tmp_path / "loads.csv").write_text("\n".join(rows))
    scores = CASES["river-bed-load"].run(Observations(tmp_path)).scores
    assert [score.value for score in scores[:2]] == [25, 75]

    (tmp_path / "loads.csv").write_text("\n".join(rows).replace("0.005", "steep"))
    with pytest.raises(cche2d.InputError, match="slope must hold only numbers"):
        CASES["river-bed-load"].run(Observations(tmp_path))


@pytest.mark.parametrize(
    "text, message",
    [
        (
            "x_m,<b>load\n1,2\n",
            "needs the column suspended_load_kg_s_m, but has x_m, b_load",
        ),
        ("x_m,suspended_load_kg_s_m\n1,2\n2,n/a\n", "data row 2 is not a number"),
    ],
)
def test_a_bad_table_fails_its_case_alone_and_stays_text(tmp_path, text, message):
    data = tmp_path / "<b>"
    (data / "van-rijn-trench").mkdir(parents=True)
    (data / "van-rijn-trench/bed_15h.csv").write_text("x_m,bed_m\n5,-0.04\n")
    arguments = entrainment_data(data, text)
    status, page = validate(tmp_path, *arguments[:1], "van-rijn-trench", *arguments[1:])
    assert status == 1 and message in page and page.count("<img") == 1
    assert "/&lt;b&gt;/" in page


def test_a_wrong_case_or_folder_is_named(tmp_path, capsys):
    assert (
        main(["validate", "rhine"]) == main(["validate", "--data", str(tmp_path)]) == 1
    )
    errors = capsys.readouterr().err
    assert "Unknown case 'rhine'" in errors and "holds no case's folder" in errors
    assert main(["validate", "green-river", "--data", str(tmp_path)]) == 1
    assert str(tmp_path / "green-river") in capsys.readouterr().err
