import inspect
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import h5py
import numpy as np
import pytest
import soundfile

import earfield
from earfield import nodes

RATE = 16000


def level(sound):
    return 10 * np.log10(np.mean(np.square(sound), axis=0))


@pytest.mark.parametrize("graph", ["array-binaural", "magls-binaural", "regions-binaural"])
def test_the_result_is_the_programs_to_the_bit(program, scene, graph):
    Path("array.csv").write_text(scene.array.table)
    Path("pose.csv").write_text("time,yaw\n0,0\n2,90\n")
    flags = ["--set", "array=array.csv", "--set", "gain=-3dB", "--pose", "pose.csv"]
    program("render", graph, "-i", "in.wav", "-o", "out.wav", *flags, sound=scene.mics)
    ours = earfield.render(
        graph, scene.mics, RATE, array=scene.array, gain=-3, pose=[[0, 0], [2, 90]]
    )
    assert ours.dtype == np.float32
    assert np.array_equal(ours, soundfile.read("out.wav", dtype="float32")[0])


def test_an_error_has_the_programs_message(program, noise):
    Path("mine.yaml").write_text("earfield: 1\nnodes:\n  a: {type: inptu}\n")
    with pytest.raises(earfield.Error, match="did you mean 'input'") as raised:
        earfield.render("mine.yaml", noise, RATE)
    assert (
        str(raised.value)
        in program("render", "mine.yaml", "-i", "in.wav", "-o", "o.wav", sound=noise).stderr
    )


def test_a_graph_is_a_dict_text_or_a_file(tmp_path, noise):
    text = """earfield: 1
params: {g: 0}
nodes: {a: {type: input}, b: {type: gain, in: a, gain: $g}, c: {type: output, in: b}}"""
    file = tmp_path / "a b, $c: é.yaml"
    file.write_text(text)
    described = {"a": nodes.input(), "b": nodes.gain("a", gain="$g"), "c": nodes.output("b")}
    for graph in (text, file, str(file), {"params": {"g": 0}, "nodes": described}):
        assert earfield.render(graph, noise, RATE, g=np.float32(-20)) == pytest.approx(
            noise / 10, abs=1e-7
        )
        assert earfield.render(
            graph, noise, RATE, settings={"b.bypass": True}, g=-20
        ) == pytest.approx(noise)


@pytest.mark.parametrize("channels", [2, 4, 7])
def test_sound_may_have_any_layout_and_type(channels):
    noise = np.random.default_rng(1).normal(0, 0.1, (1001, channels))
    pcm = (noise * 32768).astype("int16")
    exact = pcm.astype("float32") / 32768
    wanted = earfield.render("roundtrip", exact, RATE)
    assert wanted == pytest.approx(exact, abs=1e-6)
    wide = np.repeat(exact, 2, axis=1)
    forms = [
        pcm,
        pcm.astype("int32") << 16,
        exact.astype("float64"),
        exact.astype(">f4"),
        exact.tolist(),
    ]
    for sound in [*forms, np.asfortranarray(exact), wide[:, ::2], exact[::-1].copy()[::-1]]:
        assert np.array_equal(earfield.render("roundtrip", sound, RATE), wanted)
    assert np.array_equal(earfield.render("roundtrip", exact[:, 0], RATE), wanted[:, :1])


@pytest.mark.parametrize(
    "sound, options, message",
    [
        (np.zeros((2, 4000)), {}, r"give \(frames, channels\), which may be its .T"),
        (np.zeros((0, 2)), {}, "the sound is empty"),
        (np.zeros((9, 2, 2)), {}, "has the shape"),
        (np.zeros((9, 2), complex), {}, "is of complex128"),
        (np.zeros((9, 2), "int64"), {}, "is of int64"),
        (np.zeros((9, 2)), {"gian": 1}, "did you mean 'gain'"),
        (np.zeros((9, 2)), {"gain": float("nan")}, "gain"),
        (np.zeros((9, 2)), {"pose": [[0, 1, 0, 0, 0]]}, r"the pose has the shape \(1, 5\)"),
        (np.zeros((9, 2)), {"pose": [[0, np.nan]]}, "not finite"),
        (np.zeros((9, 2)), {"pose": [[1, 0], [0, 0]]}, "times must not go backwards"),
        (np.zeros((9, 2)), {"pose": "none.csv"}, "there is no file none.csv"),
        (np.zeros((9, 2)), {"pose": [0, 9], "listeners": ["a", "b"]}, "say whose head it is"),
        (
            np.zeros((9, 2)),
            {"hrtf": earfield.Hrtf(np.ones((3, 8, 2)), 90 * np.eye(3), RATE)},
            "directions, 2, taps",
        ),
    ],
)
def test_bad_input_is_refused(sound, options, message):
    with pytest.raises(earfield.Error, match=message):
        earfield.render("binaural", sound, RATE, **options)


def test_what_is_suspect_is_a_warning_at_the_callers_line(scene, noise):
    with pytest.warns(earfield.InputWarning, match="no array is named") as caught:
        earfield.render("regions", scene.mics[:4000], RATE)
    assert caught[0].filename == __file__
    with pytest.warns(earfield.InputWarning, match="the pose has no effect"):
        earfield.render("roundtrip", noise, RATE, pose=[0, 30])
    with pytest.warns(earfield.InputWarning, match="needs a .T"):
        earfield.render("regions", noise, RATE, array=np.eye(2) / 20, regions=2)
    noise[5] = np.nan
    with pytest.warns(earfield.InputWarning, match="2 samples of NaN"):
        assert np.isfinite(earfield.render("roundtrip", noise, RATE)).all()


def test_an_array_may_be_transposed_flat_or_an_object(scene):
    xyz, sound = scene.array.positions, scene.mics[:8000]
    wanted = earfield.stock.regions(sound, RATE, array=xyz)
    for array in (xyz.T, xyz[:, :2], xyz[:, :2].T, SimpleNamespace(R=xyz.T)):
        assert np.array_equal(earfield.render("regions", sound, RATE, array=array), wanted)


def test_a_pose_may_be_rows_or_columns_and_one_for_each_listener(noise):
    def ears(pose, **params):
        return earfield.render("binaural", noise[:, 0], RATE, pose=pose, **params)

    left, right = ears([0, 90]), ears([[0, -90, 0, 0]])
    assert np.diff(level(left)) > 6 and np.diff(level(right)) < -6
    assert np.array_equal(ears({"time": [0, 1], "yaw": 90}), left)
    half = np.sqrt(0.5)
    assert ears({"time": 0, "qw": half, "qx": 0, "qy": 0, "qz": half}) == pytest.approx(
        left, abs=1e-5
    )
    both = ears({"ben": [0, -90], "anna": [0, 90]}, listeners=["anna", "ben"])
    assert np.array_equal(both, np.hstack([left, right]))


def test_an_hrtf_set_and_filters_may_be_arrays(noise):
    azimuths = np.arange(0, 360, 30)
    responses = np.zeros((12, 2, 32))
    responses[:, 0, 8] = 1 + 0.5 * np.sin(np.radians(azimuths))
    responses[:, 1, 8] = 1 - 0.5 * np.sin(np.radians(azimuths))
    hrtf = earfield.Hrtf(responses, np.c_[azimuths, 0 * azimuths], RATE)
    ears = earfield.render("binaural", noise[:, 0], RATE, directions=[90], hrtf=hrtf)
    assert -np.diff(level(ears)) == pytest.approx(20 * np.log10(3), abs=0.05)
    with pytest.raises(TypeError, match="earfield.Hrtf"):
        earfield.render("binaural", noise, RATE, hrtf=responses)

    filters = nodes.convolve("in", file=earfield.Sound([0, 0, 0.5], RATE))
    graph = {"nodes": {"in": nodes.input(), "f": filters, "out": nodes.output("f")}}
    assert earfield.render(graph, noise, RATE)[2:] == pytest.approx(noise[:-2] / 2, abs=1e-6)


def test_a_sofa_files_arrays_sound_as_it_does_even_while_h5py_has_it_open(noise):
    data = Path(os.environ.get("EARFIELD_TEST_DATA", "/nowhere")).absolute()
    for file in ["/usr/share/libmysofa/default.sofa", *data.glob("sofa/3DTI*96000Hz.sofa")]:
        with h5py.File(file) as sofa:
            places, rate = sofa["SourcePosition"][:], sofa["Data.SamplingRate"][0]
            hrtf = earfield.Hrtf(sofa["Data.IR"], places, rate, sofa["Data.Delay"])
            wanted, ears = (
                earfield.render(
                    "binaural", noise[:, 0], RATE, directions=[90], hrtf=each, equalise=False
                )
                for each in (file, hrtf)
            )
        assert (level(ears - wanted) < level(wanted) - 40).all()
    with pytest.raises(earfield.Error, match="must be degrees"):
        earfield.render(
            "binaural",
            noise,
            RATE,
            hrtf=replace(
                hrtf, responses=np.ones((len(places), 2, 4)), directions=np.radians(places)
            ),
        )


def test_a_tap_of_spectra_is_the_stft_on_the_inputs_clock(through):
    sound = np.random.default_rng(2).normal(size=4000)
    # The first pair of nodes only adds latency.
    graph = through(mid=nodes.istft("s"), f=nodes.stft("mid", window="32ms"))
    for threads in (1, 2):
        spectra = earfield.run(graph, sound, RATE, taps="f", threads=threads)["f"]
        assert spectra.values.shape == (17, 1, 257) and spectra.frequencies[-1] == RATE / 2
        for frame in (0, 7, 16):
            first = round(spectra.times[frame] * RATE) - 256
            piece = np.pad(sound, 512)[first + 512 : first + 1024] * np.sin(
                np.pi * np.arange(512) / 512
            )
            wanted = np.fft.rfft(piece)
            assert np.abs(spectra.values[frame, 0] - wanted).max() < 0.02 * np.abs(wanted).max()


def test_found_places_and_the_map_show_where_the_talkers_are(scene):
    signals = earfield.run(
        "talkers", scene.mics, RATE, taps=["map", "mics"], array=scene.array, sources=2
    )
    assert list(signals) == ["out", "map", "mics"]
    found = sorted((np.median(path[:, 1]) + 180) % 360 - 180 for path in signals["out"].paths)
    assert found == pytest.approx([-120, 60], abs=5)
    assert signals["mics"].positions == pytest.approx(scene.array.positions)
    power = signals["map"].values[:, :-1].sum(axis=(0, 2))
    strongest = signals["map"].directions[power.argmax(), 0]
    assert min(abs(strongest - scene.directions[:, 0])) <= 5


@pytest.mark.filterwarnings("ignore:it found 2 talkers")
def test_found_paths_can_be_passed_on_though_a_talker_was_not_found(scene):
    talkers = earfield.run("talkers", scene.mics, RATE, array=scene.array, sources=3)["out"]
    assert np.isnan(talkers.directions[:, 0]).tolist() == [False, False, True]
    ears = earfield.render("binaural", talkers, RATE, paths=talkers.paths)
    assert earfield.score(ears, scene.ears, RATE)["ild-error"] < 2


def test_a_faust_node_finds_its_compiler_in_the_package(noise, monkeypatch):
    monkeypatch.setenv("PATH", "")
    program = nodes.faust("in", code='process = *(hslider("level", 1, 0, 1, 0.1));', level=0.5)
    graph = {"nodes": {"in": nodes.input(), "f": program, "out": nodes.output("f")}}
    assert earfield.render(graph, noise, RATE) == pytest.approx(noise / 2)


def test_signatures_come_from_the_declarations():
    assert "delay-and-sum" in str(inspect.signature(nodes.beamformer))
    assert "by default mvdr" in " ".join(nodes.beamformer.__doc__.split())
    assert "focus" in inspect.signature(earfield.stock.array_binaural).parameters
    assert "5.3ms for the stage" in earfield.stock.array_binaural.__doc__


def test_the_manuals_examples_run(tmp_path):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.S))
    code = "import os; os.environ['MPLBACKEND'] = 'agg'\n" + code
    subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", code], cwd=tmp_path, check=True
    )
    assert (tmp_path / "map.png").stat().st_size > 10000
