import numpy as np
import pytest

import earfield

RATE = 16000


def test_in_any_blocks_it_is_the_render_later_by_its_latency(scene):
    params = {"array": scene.array, "calibrate": False}
    stream = earfield.Processor("regions-binaural", RATE, **params)
    assert (stream.input_channels, stream.output_channels) == (6, 2)
    assert stream.outputs == {"out": (slice(0, 2), stream.latency)}
    stream.set_pose(yaw=60, pitch=10)
    sound = np.pad(scene.mics, ((0, stream.latency), (0, 0)))
    edges = [0, 1, 442, 443, 1000, 30000]
    played = np.vstack([stream.process(block) for block in np.split(sound, edges)])
    wanted = earfield.render("regions-binaural", scene.mics, RATE, pose=[0, 60, 10, 0], **params)
    assert played[stream.latency :] == pytest.approx(wanted, abs=1e-6)
    stream.reset()
    assert np.array_equal(stream.process(sound), played)


def test_parameters_and_the_graph_change_while_it_plays(noise):
    stream = earfield.Processor("binaural", RATE, 2)
    before = stream.process(noise)[-500:]
    stream.set("trim.gain", -20)
    assert stream.parameters["trim.gain"] == -20 and stream.parameters["trim.bypass"] is False
    assert stream.process(noise)[-500:] == pytest.approx(before / 10, abs=1e-6)
    with pytest.raises(earfield.Error, match="did you mean 'gain'"):
        stream.set("trim.gian", 0)
    with pytest.raises(earfield.Error, match="there is no file"):
        stream.swap("binaural", hrtf="none.sofa")
    stream.swap("roundtrip")
    assert stream.process(noise)[-500:] == pytest.approx(
        noise[-500 - stream.latency : -stream.latency], abs=1e-6
    )


def test_what_would_give_silence_is_refused(noise, through):
    stream = earfield.Processor("binaural", RATE, 2, block=64)
    assert stream.latency < earfield.Processor("binaural", RATE, 2).latency
    with pytest.raises(earfield.Error, match="takes 2 channels"):
        stream.process(noise[:64].T)
    with pytest.raises(earfield.Error, match="multiples of 64"):
        stream.process(noise[:65])
    with pytest.raises(earfield.Error, match="finite"):
        stream.set_pose(yaw=np.nan)
    with pytest.raises(earfield.Error, match="a Processor cannot run it"):
        earfield.Processor(through(f={"type": np.conj, "in": "s"}), RATE)


def test_a_dead_microphone_is_an_alarm(scene):
    stream = earfield.Processor("regions", RATE, array=scene.array, realtime=True)
    for _ in range(2):
        stream.process(scene.mics * [1, 1, 1, 0, 1, 1])
    assert list(stream.alarms) == ["DEAD MIC 4"]
    stream.process(np.full((256, 6), np.nan))
    assert "NAN INPUT" in stream.alarms
