"""The package's processor time over the C++ API's, on one thread and with the head turning.

Usage: overhead.py LIBRARY    which the build makes of native.cpp.
"""

import ctypes
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

import earfield

RATE = 48000
SECONDS = 10
BLOCKS = (480, 4800)
ROUNDS = 61
GRAPHS = [
    ("array-binaural", 6, "array", "circle-6"),
    ("regions-binaural", 6, "array", "circle-6"),
    ("binaural", 8, "layout", "7.1"),
]

Sound = NDArray[np.float32]


def render(graph: str, settings: dict[str, str], sound: Sound) -> float:
    times = np.arange(100 * SECONDS) / 100
    pose = np.c_[times, 90 * times]
    return float(
        earfield.render(graph, sound, RATE, pose=pose, settings=settings, threads=1)[-1, 0]
    )


def stream(graph: str, settings: dict[str, str], sound: Sound, frames: int) -> float:
    processor = earfield.Processor(graph, RATE, sound.shape[1], settings=settings)
    for done in range(0, len(sound), frames):
        processor.set_pose(yaw=90 * done / RATE)
        block = processor.process(sound[done : done + frames])
    return float(block[-1, 0])


def compare(name: str, ours: Callable[[], float], native: Callable[[], float]) -> None:
    """By turns, so that both meet the same machine."""
    if abs(ours() - native()) > 1e-4:
        sys.exit(f"{name}: the two do not give the same sound")
    ratios = []
    for _ in range(ROUNDS):
        times = [time.process_time()]
        for work in (ours, native):
            work()
            times.append(time.process_time())
        ratios.append((times[1] - times[0]) / (times[2] - times[1]))
    low, median, high = statistics.quantiles(ratios)
    print(f"python/{name:<30} {median:.3f}  (quartiles {low:.3f} and {high:.3f})")


def main(library: str) -> None:
    native = ctypes.CDLL(library)
    native.render_natively.restype = native.stream_natively.restype = ctypes.c_float
    for graph, channels, key, value in GRAPHS:
        sound = (
            np.random.default_rng(1).normal(0, 0.05, (SECONDS * RATE, channels)).astype(np.float32)
        )
        rows = sound.T.copy()
        named = graph.encode(), f"{key}={value}".encode()
        compare(
            f"render/{graph}",
            partial(render, graph, {key: value}, sound),
            partial(native.render_natively, *named, rows.ctypes, channels, len(sound)),
        )
        for frames in BLOCKS:
            blocks = sound.reshape(-1, frames, channels).transpose(0, 2, 1).copy()
            compare(
                f"stream/{graph}/{frames}",
                partial(stream, graph, {key: value}, sound, frames),
                partial(
                    native.stream_natively, *named, blocks.ctypes, channels, len(sound), frames
                ),
            )


if __name__ == "__main__":
    main(sys.argv[1])
