"""Arrays that stand where a graph, a scene or a study names a file."""

from __future__ import annotations

import struct
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._engine import Error
from ._signal import Table, as_sound, as_table

_POSE_COLUMNS = ["time", "yaw", "pitch", "roll", "x", "y", "z"]


@dataclass(frozen=True, eq=False)
class Sound:
    """In place of a sound file: a scene's source, a study's recording, or FIR filters.

    Attributes:
        samples: (frames, channels), or one channel.
        rate: In Hz.
    """

    samples: ArrayLike
    rate: int


@dataclass(frozen=True, eq=False)
class Hrtf:
    """In place of a SOFA file.

    Attributes:
        responses: Impulse responses as (directions, 2, taps), the left ear first.
        directions: Rows of [azimuth, elevation] in degrees. As in SOFA's
            SourcePosition, a distance may follow.
        rate: Of the responses, in Hz.
        delays: SOFA's Data.Delay, in samples, for each ear or as (directions, 2). Sets
            whose responses are aligned have their time differences there.
    """

    responses: ArrayLike
    directions: ArrayLike
    rate: float
    delays: ArrayLike = (0, 0)


@dataclass(frozen=True, eq=False)
class MicrophoneArray:
    """A simulated scene's microphones, to be given as `array`.

    Attributes:
        positions: [x, y, z] of each.
        table: The text of an array's file, which has their directivity too.
    """

    positions: Table
    table: str = field(repr=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.positions, dtype)


def wav_file(sound: Sound) -> bytes:
    samples = as_sound(sound.samples, "a Sound").astype("<f4")
    rate, channels, size = round(sound.rate), samples.shape[1], samples.nbytes
    if not 0 < rate * channels < 2**30 or size >= 2**31:
        raise Error(f"a Sound of {size} bytes at {rate} Hz cannot be held; give a file")
    ieee_float = struct.pack("<HHIIHH", 3, channels, rate, 4 * rate * channels, 4 * channels, 32)
    chunks = b"WAVEfmt " + struct.pack("<I", 16) + ieee_float + b"data" + struct.pack("<I", size)
    return b"RIFF" + struct.pack("<I", len(chunks) + size) + chunks + samples.tobytes()


def sofa_file(hrtf: Hrtf) -> bytes:
    responses = np.asarray(hrtf.responses, np.float32)
    angles = as_table(hrtf.directions, (2, 3), "'directions'", "rows of [azimuth, elevation]")
    if responses.ndim != 3 or responses.shape[:2] != (len(angles), 2) or responses.size == 0:
        raise Error(
            f"the responses have the shape {responses.shape}, and there are "
            f"{len(angles)} directions; give (directions, 2, taps)"
        )
    if np.abs(angles[:, 1]).max() > 90.01 or np.abs(angles[:, :2]).max() <= 2 * np.pi:
        raise Error("'directions' must be degrees of azimuth, and of elevation from -90 to 90")
    delays = as_table(hrtf.delays, [2], "'delays'", "[left, right], or a row for each direction")
    if len(delays) not in (1, len(angles)):
        raise Error(f"'delays' has {len(delays)} rows; give one, or one for each direction")
    each = np.broadcast_to(delays, (len(angles), 2)).ravel().tolist()
    columns = responses.reshape(-1, responses.shape[2]).T
    return _engine.sofa_image(columns, angles[:, :2].tolist(), hrtf.rate, each)


def has_columns(pose: object) -> bool:
    """Whether a pose log is a mapping or a data frame, with its columns by name."""
    return hasattr(pose, "columns") or (
        isinstance(pose, Mapping) and bool({"time", "yaw", "qw"} & set(pose))
    )


def pose_rows(pose: ArrayLike) -> Table:
    """Of time, yaw, pitch and roll, and perhaps x, y and z."""
    form = "rows of [time, yaw], [time, yaw, pitch, roll] or [time, yaw, pitch, roll, x, y, z]"
    table = as_table(pose, (2, 4, 7), "the pose", form)
    return np.pad(table, ((0, 0), (0, max(0, 4 - table.shape[1]))))


def pose_file(pose: Any) -> bytes:
    if has_columns(pose):
        names = list(pose)
        try:
            rows = np.column_stack(np.broadcast_arrays(*(pose[name] for name in names)))
        except ValueError:
            raise Error("the pose's columns must all be of one length") from None
        table = as_table(rows, [len(names)], "the pose", "columns of numbers")
    else:
        table = pose_rows(pose)
        names = _POSE_COLUMNS[: table.shape[1]]
    row = ",".join(["%r"] * len(names)) + "\n"
    header = ",".join(map(str, names)) + "\n"
    return (header + row * len(table) % tuple(table.ravel().tolist())).encode()
