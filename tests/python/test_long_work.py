"""The GIL, Ctrl-C and progress. Left alone, each piece of work here would take many minutes."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import earfield

RATE = 16000
HOURS = np.broadcast_to(np.float32(0.1), (RATE * 3600 * 4, 32))
HEAVY = {"array": "eigenmike-32", "calibrate": False, "settings": {"mics.drop_dead": False}}
ROOM = {"scene": "meeting-room", "array": "eigenmike-32", "duration": 60, "room.order": 8}
WORK = {
    "render": lambda: earfield.render("array-binaural", HOURS, RATE, **HEAVY),
    "process": lambda: earfield.Processor("array-binaural", RATE, **HEAVY).process(HOURS),
    "simulate": lambda: earfield.simulate(
        "meeting-room", array="eigenmike-32", duration=60, settings={"room.order": 8}
    ),
    "ablate": lambda: earfield.ablate(
        {"graph": "array-binaural", "scenes": {"a": ROOM}, "seeds": 20}
    ),
}


@pytest.mark.parametrize("name", WORK)
def test_other_threads_run_and_ctrl_c_ends_it(name):
    # That thread can send the signal only if it gets the GIL.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        WORK[name]()
    signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - start < 60


def test_progress_rises_and_may_end_the_work():
    reports = []

    def progress(task, done):
        reports.append((task, done))
        if task == "Rendering" and done > reports[0][1] and len(reports) > 3:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        earfield.render("array-binaural", HOURS, RATE, progress=progress, **HEAVY)
    fractions = [done for task, done in reports if task == "Rendering"]
    assert fractions == sorted(fractions) and 0 < fractions[-1] < 1


def test_a_bar_is_shown_if_asked_for_and_then_cleared(scene, capsys):
    sound = np.tile(scene.mics, (5, 1))
    earfield.render("array-binaural", sound, RATE, array=scene.array, progress=True)
    shown = capsys.readouterr().err
    assert "Rendering [" in shown and shown.endswith(" \r")
    earfield.render("array-binaural", sound, RATE, array=scene.array)
    assert capsys.readouterr().err == ""


def test_renders_in_several_threads_are_each_as_it_is_alone(scene):
    def render(yaw):
        return earfield.render(
            "array-binaural", scene.mics[:8000], RATE, array=scene.array, pose=[0, yaw]
        )

    with ThreadPoolExecutor(4) as pool:
        for yaw, ears in zip(range(0, 240, 30), pool.map(render, range(0, 240, 30))):
            assert np.array_equal(ears, render(yaw))


@pytest.mark.parametrize(
    "work",
    ["earfield.render(graph, sound, 16000)", "earfield.Processor(graph, 16000, 8).process(sound)"],
)
def test_python_exits_cleanly_while_a_daemon_thread_is_at_work(work):
    script = f"""
import threading, time, numpy, earfield
graph, sound = "roundtrip", numpy.broadcast_to(numpy.float32(0.1), (10**7, 8))
threading.Thread(target=lambda: [{work} is None for _ in range(999)], daemon=True).start()
time.sleep(0.3)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
