import threading

import numpy as np
import pytest

import earfield
from earfield import nodes

RATE = 16000


def test_a_function_gets_the_whole_spectrogram_once_on_the_callers_thread(through, noise):
    calls = []

    def scale(spectra, frequencies, rate, gain: float, flip=False, name="a", count=1):
        calls.append(
            (spectra.shape[1:], spectra.dtype, frequencies[-1], rate, threading.get_ident())
        )
        assert (gain, flip, name, count) == (0.5, True, "b", 3) and isinstance(count, int)
        return gain * spectra[:, ::-1]

    graph = through(
        f={"type": scale, "in": "s", "gain": 0.5, "flip": True, "name": "b", "count": 3}
    )
    assert earfield.render(graph, noise, RATE) == pytest.approx(noise[:, ::-1] / 2, abs=1e-6)
    assert calls == [((2, 129), np.complex64, RATE / 2, RATE, threading.get_ident())]
    with pytest.raises(earfield.Error, match="did you mean 'gain'"):
        earfield.render(graph, noise, RATE, settings={"f.gian": 1})


def test_a_model_that_passes_its_call_on_has_the_parameters_of_forward(through, noise):
    class Model:
        def __call__(self, *arguments, **keywords):
            return self.forward(*arguments, **keywords)

        def forward(self, spectra, gain=1, mode=None):
            return spectra * gain * (mode == "soft")

    graph = through(f={"type": Model(), "in": "s", "gain": 0.5, "mode": "soft"})
    assert earfield.render(graph, noise, RATE) == pytest.approx(noise / 2, abs=1e-6)


def test_a_function_may_look_ahead_and_change_the_channels(through, noise):
    graph = through(f={"type": "early", "in": "s"})
    sound = earfield.render(
        graph, noise, RATE, types={"early": lambda x: np.roll(x.sum(axis=1), -2, axis=0)}
    )
    assert sound[:3000, 0] == pytest.approx(noise[256:3256].sum(axis=1), abs=1e-6)


def test_real_values_are_powers(through, noise):
    graph = through(
        p={"type": lambda x: np.broadcast_to([[3.0], [1.0]], x.shape), "in": "s"},
        f=nodes.wiener({"signal": "s", "psd": "p"}),
    )
    assert earfield.render(graph, noise, RATE)[2000:] == pytest.approx(
        noise[2000:] * [0.75, 0.25], abs=1e-3
    )


def test_a_function_after_a_node_that_follows_the_head_hears_it_turn(through, noise):
    graph = through(
        s=nodes.stft("ears"),
        ears={"graph": "binaural", "in": "in"},
        f={"type": lambda x: x, "in": "s"},
    )
    pose = [[0, 0], [0.25, 120]]
    wanted = earfield.render("binaural", noise, RATE, pose=pose)
    assert earfield.render(graph, noise, RATE, pose=pose) == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize(
    "function, raised, message",
    [
        (lambda x: 1 / 0, ZeroDivisionError, "division"),
        (lambda x: None, earfield.Error, "node 'f': lambda returned None"),
        (lambda x: x[1:], earfield.Error, r"returned the shape \(\d+, 2, 129\), not"),
        (lambda x: x * np.nan, earfield.Error, "not finite"),
        (np.real, earfield.Error, "which are powers, below 0"),
        (np.abs, earfield.Error, "takes spectra, but 'f' gives power spectra"),
        (
            earfield.NodeFunction(lambda x: x[:, 0], ears=True),
            earfield.Error,
            "ears are two channels",
        ),
    ],
)
def test_a_functions_fault_is_raised(through, noise, function, raised, message):
    with pytest.raises(raised, match=message):
        earfield.render(through(f={"type": function, "in": "s"}), noise, RATE)
