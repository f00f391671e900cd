import subprocess
import sys

import numpy as np
import pytest
import soundfile

import earfield


@pytest.fixture(scope="session")
def scene():
    """Two talkers at 60 and -120 degrees round six microphones."""
    return earfield.simulate(
        "two-talkers", rate=16000, duration=3, settings={"sources.cards.start": 0}
    )


@pytest.fixture
def noise():
    return np.random.default_rng(1).normal(0, 0.1, (4000, 2)).astype("float32")


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Runs the package's own command in the test's folder, with `sound` as in.wav."""
    monkeypatch.chdir(tmp_path)

    def run(*words, sound=None):
        if sound is not None:
            soundfile.write("in.wav", sound, 16000, "FLOAT")
        return subprocess.run(
            [sys.executable, "-m", "earfield", *words], capture_output=True, text=True
        )

    return run


@pytest.fixture
def through():
    """A graph from spectra `s` through these nodes, of which the last is `f`, to samples."""

    def graph(**nodes):
        ends = {
            "in": earfield.nodes.input(),
            "s": earfield.nodes.stft("in", window="16ms"),
            "t": earfield.nodes.istft("f"),
            "out": earfield.nodes.output("t"),
        }
        return {"nodes": ends | nodes}

    return graph
