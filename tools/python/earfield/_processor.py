"""A graph on a stream of blocks."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from typing import Any, NamedTuple, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._signal import Samples, as_sound, as_table
from ._workspace import Document, Workspace, warn_of


class Output(NamedTuple):
    """One of a graph's outputs: its columns in what `process` returns, and its lag in samples."""

    columns: slice
    latency: int


class Processor:
    """Runs a graph block by block.

    Its output is `render`'s, later by `latency`, except where a node would have
    learnt from the whole sound first. While one thread is in `process`, others
    may set the pose and parameters, or swap the graph.

    Args:
        graph: As for `render`, but with no Python function in it.
        rate: In Hz.
        channels: Of the input; unset, as many as the graph asks for.
        block: A promise that each block is a multiple of so many frames. A multiple
            of the tick, 128 at 48 kHz, saves that much latency.
        realtime: Whether a device is waiting. Slow work then goes to other threads,
            and the sound may not repeat exactly.
        threads: The most that a heavy node may use.
        settings: Values by "PARAM" or "NODE.PARAMETER", as after --set.
        **params: The graph's params.
    """

    def __init__(
        self,
        graph: Document,
        rate: float,
        channels: int | None = None,
        *,
        block: int = 1,
        realtime: bool = False,
        threads: int = 1,
        settings: Mapping[str, Any] | None = None,
        **params: Any,
    ) -> None:
        if "pose" in params:
            raise TypeError("a Processor takes no pose log; call its set_pose()")
        self._workspace = Workspace()
        source = self._workspace.source(graph, {**(settings or {}), **params}, "graph")
        self._native = _engine.Processor(
            self._workspace.native, source, rate, channels or 0, block, realtime, threads
        )
        self._block = block
        self._playing = threading.Lock()
        self._changing = threading.Lock()
        warn_of(self._workspace.take_warnings() + self._native.warnings())

    def process(self, block: ArrayLike) -> Samples:
        """From (frames, input_channels) to (frames, output_channels) of float32."""
        sound = as_sound(block, "the block")
        with self._playing:
            return np.asarray(self._native.process(sound, self._block))

    @property
    def latency(self) -> int:
        """The samples by which the first output lags the input. A swap may change it."""
        return self._native.latency()

    @property
    def input_channels(self) -> int:
        return self._native.input_channels()

    @property
    def output_channels(self) -> int:
        """Of all outputs, side by side."""
        return self._native.output_channels()

    @property
    def outputs(self) -> dict[str, Output]:
        """By their names."""
        return {
            name: Output(slice(first, first + count), latency)
            for name, first, count, latency in self._native.outputs()
        }

    def set_pose(
        self,
        yaw: float = 0,
        pitch: float = 0,
        roll: float = 0,
        position: ArrayLike | None = None,
        listener: str = "",
    ) -> None:
        """In degrees: +yaw turns left, +pitch looks up, +roll lowers the right ear.

        Without a `position`, [x, y, z] in metres, the head is at the graph's seat.
        """
        at = (
            None
            if position is None
            else as_table(position, [3], "the position", "[x, y, z]")[0].tolist()
        )
        self._native.set_pose((float(yaw), float(pitch), float(roll)), at, listener)

    @property
    def parameters(self) -> dict[str, float | str]:
        """Those that `set` takes, as they now are, in dB, degrees, seconds, metres or hertz."""
        with self._changing:
            return self._native.parameters()

    def set(self, name: str, value: SupportsFloat | str) -> None:
        """Changes a live parameter, as in `set("trim.gain", "-6dB")`."""
        with self._changing:
            text = value if isinstance(value, str) else self._workspace.yaml(value)
            self._native.set(name, text)

    @property
    def alarms(self) -> dict[str, str]:
        """The faults that its nodes now find in the sound, by labels such as "DEAD MIC 4"."""
        with self._changing:
            return self._native.alarms()

    def swap(
        self, graph: Document, *, settings: Mapping[str, Any] | None = None, **params: Any
    ) -> None:
        """Crossfades to a graph with the same outputs, once that has warmed up.

        A node that has not changed keeps its state. On an error the old graph plays on.
        """
        with self._changing:
            self._native.swap(
                self._workspace.source(graph, {**(settings or {}), **params}, "graph")
            )
            warn_of(self._workspace.take_warnings() + self._native.warnings())

    def reset(self) -> None:
        """Forgets all sound so far. The pose and the parameters stay."""
        with self._changing, self._playing:
            self._native.reset()
