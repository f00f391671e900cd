import csv
import json
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

import earfield

RATE = 16000
SHORT = {"scene": "four-talkers", "rate": RATE, "duration": 1}


def test_simulate_and_score_are_the_programs(program, scene):
    program(
        "simulate",
        "two-talkers",
        "-o",
        "made",
        "--set=rate=16000",
        "--set=duration=3",
        "--set=sources.cards.start=0",
    )
    for name, ours in {
        "mics": scene.mics,
        "binaural": scene.ears,
        "images/cards": scene.images["cards"],
    }.items():
        assert np.array_equal(soundfile.read(f"made/{name}.wav", dtype="float32")[0], ours)
    assert scene.directions == pytest.approx(np.array([[60, 0], [-120, 0]]))

    ears = earfield.render("regions-binaural", scene.mics, RATE, array=scene.array, pose=scene.pose)
    printed = csv.DictReader(
        program("score", "in.wav", "made/binaural.wav", sound=ears).stdout.splitlines()
    )
    wanted = {row["metric"]: float(row["value"]) for row in printed}
    assert earfield.score(ears, scene.ears, RATE) == pytest.approx(wanted, rel=1e-4)


def test_scores_have_known_answers(scene):
    added = np.random.default_rng(1).normal(size=scene.dry.shape) * scene.dry.std(axis=0) / 10
    scores = earfield.score(
        scene.dry + added,
        scene.dry,
        RATE,
        kind="sources",
        places=[[70, 0], [-110, 0]],
        true_places=scene.directions,
    )
    assert scores["si-sdr"] == pytest.approx(20, abs=0.2)
    assert scores["direction-error"] == pytest.approx(10)


def test_a_scene_may_be_a_dict_with_arrays_in_it(noise):
    source = {"file": earfield.Sound(noise[:, 0], RATE), "direction": [0, 0]}
    # Each microphone is four samples from the middle.
    array = np.array([[1, 0, 0], [-1, 0, 0]]) * 4 * 343 / RATE
    made = earfield.simulate(
        {"rate": RATE, "sources": {"a": source}}, array=array, pose=[[0, 0], [1, 30]]
    )
    assert made.mics[100:3000, 0] == pytest.approx(noise[104:3004, 0], abs=1e-3)
    assert made.mics[100:3000, 1] == pytest.approx(noise[96:2996, 0], abs=1e-3)
    assert made.pose[:, :2] == pytest.approx(np.array([[0, 0], [1, 30]]))


def test_a_study_is_the_programs(program):
    study = {
        "earfield": 1,
        "graph": "regions",
        "scenes": {"a": SHORT},
        "grid": {"floor": [-6, -15]},
    }
    Path("study.yaml").write_text(json.dumps(study))
    printed = program("ablate", "study.yaml", "-o", "theirs").stdout
    results = earfield.ablate(study, "ours")
    assert str(results) == printed
    assert Path("ours/results.csv").read_text() == Path("theirs/results.csv").read_text()
    assert "<svg" in Path("ours/report.html").read_text()
    theirs = list(csv.DictReader(Path("theirs/results.csv").open()))
    assert [(row["floor"], row["metric"]) for row in results.rows] == [
        (row["floor"], row["metric"]) for row in theirs
    ]
    assert [row["value"] for row in results.rows] == pytest.approx(
        [float(row["value"]) for row in theirs], rel=1e-5
    )


@pytest.mark.filterwarnings("ignore:.*does not reach the output")
def test_a_function_stands_in_a_study_and_is_never_stale(tmp_path):
    calls = []

    def passes(spectra):
        calls.append(spectra.shape)
        return spectra

    def scores(node):
        variants = {"model": {"replace": {"masked": node}}, "beams": {"bypass": "masked"}}
        study = {
            "graph": "regions",
            "scenes": {"a": SHORT},
            "variants": variants,
            "metrics": "si-sdr",
        }
        return {row["variant"]: row["value"] for row in earfield.ablate(study, tmp_path).rows}

    first = scores(passes)
    assert first["model"] == pytest.approx(first["beams"])
    assert scores(passes) == first and len(calls) == 2
    for revision, count in (("a", 3), ("a", 3), ("b", 4)):
        assert (
            scores(earfield.NodeFunction(passes, revision=revision)) == first
            and len(calls) == count
        )
    with pytest.raises(ZeroDivisionError):
        scores(lambda spectra: 1 / 0)


def test_a_grid_reaches_a_node_that_is_replaced():
    seen = set()

    def powers(spectra, exponent=2, floor=0):
        seen.add((exponent, floor))
        return np.abs(spectra) ** exponent

    variant = {"replace": {"power": {"type": powers, "exponent": 3}}, "set": {"power.floor": 1}}
    study = {"graph": "regions", "scenes": {"a": SHORT}, "variants": {"mine": variant}}
    earfield.ablate(study | {"grid": {"power.exponent": [1, 4]}})
    assert seen == {(1, 1), (4, 1)}
    with pytest.raises(earfield.Error, match="did you mean 'exponent'"):
        earfield.ablate(study | {"grid": {"power.exponnet": [1, 4]}})


def test_a_study_with_an_hrtf_in_arrays_keeps_its_results(tmp_path):
    hrtf = earfield.Hrtf(np.ones((4, 2, 8)), [[0, 0], [90, 0], [180, 0], [270, 0]], RATE)
    study = {"graph": "regions-binaural", "scenes": {"a": SHORT}, "set": {"hrtf": hrtf}}
    written = set()
    for pause in (1.1, 0):  # HDF5's clock has whole seconds
        earfield.ablate(study, tmp_path)
        written |= {file.stat().st_mtime_ns for file in tmp_path.glob("runs/**/output.wav")}
        time.sleep(pause)
    assert len(written) == 1


def test_a_recording_may_be_arrays_and_a_failure_costs_only_itself(scene, tmp_path):
    take = {
        "recording": earfield.Sound(scene.mics, RATE),
        "ears": earfield.Sound(scene.ears, RATE),
        "array": scene.array.positions,
        "pose": scene.pose,
    }
    variants = {"good": {}, "bad": {"set": {"method": "mvrd"}}}
    with pytest.raises(earfield.Error, match="'bad' in 'take'.*did you mean 'mvdr'"):
        earfield.ablate(
            {"graph": "regions-binaural", "scenes": {"take": take}, "variants": variants}, tmp_path
        )
    ears = earfield.render("regions-binaural", scene.mics, RATE, array=scene.array, pose=scene.pose)
    kept = {
        row["metric"]: float(row["value"])
        for row in csv.DictReader((tmp_path / "results.csv").open())
    }
    assert kept["ild-error"] == pytest.approx(
        earfield.score(ears, scene.ears, RATE)["ild-error"], rel=1e-3
    )
