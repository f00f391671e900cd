"""The installed plug-ins in lv2file and in Qtractor's scanner, and what their files export."""

from pathlib import Path

import numpy as np
import pytest
import soundfile

import earfield

SIZES = [2, 4, 8, 16, 32, 64]
FIRST_GRAPHS = {
    2: ("binaural", {}),
    4: ("array-binaural", {"array": "ambix"}),
    8: ("binaural", {"layout": "7.1"}),
    16: ("magls-binaural", {"array": "ambix"}),
    32: ("magls-binaural", {"array": "eigenmike-32"}),
    64: ("magls-binaural", {"array": "ambix"}),
}


@pytest.mark.parametrize("inputs", SIZES)
def test_lv2file_gives_the_processors_sound(host, tmp_path, inputs):
    sound = np.random.default_rng(1).normal(0, 0.02, (16000, inputs)).astype("float32")
    soundfile.write(tmp_path / "in.wav", sound, 16000, "FLOAT")
    controls = ["-p", "yaw:60", "-p", "pitch:-20", "-p", "roll:10"]
    said = host(
        "lv2file", "-i", "in.wav", "-o", "out.wav", "-b", 333, *controls, f"urn:earfield:{inputs}"
    )
    assert "Earfield" not in said

    graph, params = FIRST_GRAPHS[inputs]
    processor = earfield.Processor(graph, 16000, inputs, **params)
    processor.set_pose(60, -20, 10)
    wanted = processor.process(sound)
    heard = soundfile.read(tmp_path / "out.wav", dtype="float32")[0]
    assert np.abs(heard - wanted).max() < 1e-5 * np.abs(wanted).max()


def test_qtractor_loads_each_clap(host, tmp_path):
    scanner = next(Path("/usr/lib").glob("*/qtractor/qtractor_plugin_scan"))
    asked = "".join(f"CLAP:{tmp_path}/.clap/earfield/earfield-{n}.clap\n" for n in SIZES)
    found = host(scanner, input=asked)
    for inputs in SIZES:
        assert f"CLAP|Earfield {inputs}|{inputs}:2|" in found


def test_they_export_their_entry_points_alone_and_share_no_fftw(host, lib):
    entry_points = {
        "lv2/*/*.so": {"lv2_descriptor", "lv2_generate_ttl"},
        "vst3/*/*/*/*.so": {"GetPluginFactory", "ModuleEntry", "ModuleExit"},
        "clap/*/*.clap": {"clap_entry"},
    }
    for pattern, wanted in entry_points.items():
        files = list(lib.glob(pattern))
        assert len(files) == len(SIZES)
        for file in files:
            assert set(host("nm", "-Dj", "--defined-only", file).split()) == wanted

    (core,) = lib.glob("libearfield-plugin.so*")
    assert host("nm", "-DjC", "--defined-only", core) == "earfield::make_plugin_core(int, double)\n"
    assert "fftw" not in host("nm", "-Dj", core)
    for library in ("fftw", "libjack", "libasound"):
        assert library not in host("ldd", core)
