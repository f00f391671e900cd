"""A graph on a whole sound."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._files import has_columns, pose_rows
from ._progress import Progress, reporting
from ._signal import Samples, Signal, as_sound, signal_of
from ._workspace import Document, Types, Workspace, warn_of

Pose = ArrayLike | os.PathLike[str] | Mapping[str, Any] | None


def render(
    graph: Document,
    sound: ArrayLike,
    rate: float,
    *,
    pose: Pose = None,
    settings: Mapping[str, Any] | None = None,
    types: Types | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **params: Any,
) -> Samples:
    """Runs a graph on a whole sound, with the result of `earfield render`.

    Args:
        graph: A stock graph's name, a file, a dict, or YAML text.
        sound: (frames, channels), or one channel. Floats, or PCM as int16 or int32.
        rate: In Hz.
        pose: The head's movement: rows of [time, yaw], [time, yaw, pitch, roll] or
            those and x, y, z; columns by name, as a dict or a data frame; or a file.
            For several listeners, a dict of such by their names.
        settings: Values by "PARAM" or "NODE.PARAMETER", as after --set.
        types: Functions by the name that the graph's `type` gives them: see NodeFunction.
        threads: The most to use; unset, the processors, up to 8. The result is the same.
        progress: A function of a task's name and the fraction done, or True or False
            for a bar. Unset, long work shows a bar in a terminal or a notebook.
        **params: The graph's params, such as `array`, `hrtf` or `window="5.3ms"`.

    Returns:
        (frames, channels) of float32, aligned with the input and of its length.
        Several outputs lie side by side.

    Raises:
        Error: With the program's message.
    """
    if "taps" in params:
        raise TypeError("render() takes no taps; earfield.run() does")
    signals = _run(
        graph, sound, rate, [], pose, {**(settings or {}), **params}, types, threads, progress
    )
    outputs = [signal.values for signal in signals.values()]
    return outputs[0] if len(outputs) == 1 else np.hstack(outputs)


def run(
    graph: Document,
    sound: ArrayLike,
    rate: float,
    *,
    taps: str | Sequence[str] = (),
    pose: Pose = None,
    settings: Mapping[str, Any] | None = None,
    types: Types | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **params: Any,
) -> dict[str, Signal]:
    """As `render`, but gives each output and tap with all that is known of it.

    Args:
        taps: Nodes whose outputs are wanted too, as "NODE" or "NODE.PORT". They may
            carry samples, spectra, powers or a direction map.

    Returns:
        A Signal by the name of each of the graph's outputs, such as "out", and of each tap.
    """
    names = [taps] if isinstance(taps, str) else list(taps)
    return _run(
        graph, sound, rate, names, pose, {**(settings or {}), **params}, types, threads, progress
    )


def _run(
    graph: Document,
    sound: ArrayLike,
    rate: float,
    taps: list[str],
    pose: Pose,
    settings: Mapping[str, Any],
    types: Types | None,
    threads: int | None,
    progress: Progress,
) -> dict[str, Signal]:
    workspace = Workspace(types)
    source = workspace.source(graph, settings, "graph")
    heads = pose if isinstance(pose, Mapping) and not has_columns(pose) else {"": pose}
    poses = {name: _poses(log, workspace) for name, log in heads.items() if log is not None}
    with reporting(progress) as report:
        results = _engine.render(
            workspace.native, source, as_sound(sound), rate, poses, taps, threads or 0, report
        )
    warn_of(workspace.take_warnings(), depth=3)
    return {
        name: signal_of(block, description, paths) for name, block, description, paths in results
    }


def _poses(log: Any, workspace: Workspace) -> bytes | Sequence[Sequence[float]]:
    """Bare rows go as they are, in seconds of the sound. All else is read as a file would be."""
    if isinstance(log, (str, os.PathLike)) or has_columns(log):
        return os.fsencode(workspace.pose_log(log))
    rows: list[list[float]] = pose_rows(log).tolist()
    return rows
