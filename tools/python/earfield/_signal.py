"""Arrays on their way into the engine, and out of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._engine import Error

Samples = NDArray[np.float32]
Table = NDArray[np.float64]


def as_sound(sound: ArrayLike, name: str = "the sound") -> NDArray[Any]:
    """(frames, channels) of float32 or float64, with no copy if it is that already."""
    samples = np.asarray(sound)
    if samples.ndim == 0:
        raise TypeError(f"{name} must be an array of samples, not a {type(sound).__name__}")
    if samples.ndim == 1:
        samples = samples[:, None]
    if samples.ndim != 2:
        raise Error(f"{name} has the shape {samples.shape}; give (frames, channels)")
    if samples.shape[1] > _engine.most_channels:
        raise Error(
            f"{name} has the shape {samples.shape}; give (frames, channels), which may be its .T"
        )
    kind, size = samples.dtype.kind, samples.dtype.itemsize
    if kind == "f":
        return samples.astype(np.float64 if size >= 8 else np.float32, copy=False)
    if kind == "i" and size in (2, 4):
        return samples.astype(np.float32) / np.float32(2 ** (8 * size - 1))
    raise Error(f"{name} is of {samples.dtype}; give floats, or PCM as int16 or int32")


def as_table(rows: ArrayLike, widths: Sequence[int], name: str, form: str) -> Table:
    """Rows of finite numbers, of one of those `widths`. A single row may come bare."""
    try:
        table = np.array(rows, np.float64, ndmin=2)
    except (TypeError, ValueError):
        raise Error(f"{name} must be {form}, all of one length") from None
    if table.ndim != 2 or table.shape[1] not in widths:
        raise Error(f"{name} has the shape {table.shape}; give {form}")
    if not np.isfinite(table).all():
        raise Error(f"{name} has numbers that are not finite")
    return table


@dataclass(frozen=True, eq=False, repr=False)
class Signal:
    """What one node gave, aligned with the input.

    Attributes:
        values: (frames, channels) of samples, or (frames, channels, frequencies)
            of complex spectra or of powers. The transform is unscaled.
        domain: "samples", "spectra", "power spectra" or "band powers".
        rate: Of the sound, in Hz.
        hop: Samples from one frame to the next.
        window: Samples in a frame of the STFT; 0 for samples.
        frequencies: Of each bin or band, in Hz.
        directions: [azimuth, elevation] of each channel, given or found; NaN for
            one that has none. For a source that moves, see `paths`.
        positions: [x, y, z] of each microphone or source; NaN for one that has none.
        paths: If the channels may move, for each of them rows of [time, azimuth,
            elevation], 20 a second. A tracked talker's start when it is found.
    """

    values: NDArray[Any]
    domain: str
    rate: float
    hop: int
    window: int
    frequencies: Table
    directions: Table
    positions: Table
    paths: list[Table]

    @property
    def times(self) -> Table:
        """Of each sample, or of each frame's centre, in seconds."""
        first = self.hop - self.window / 2 if self.window else 0
        return (first + self.hop * np.arange(len(self.values), dtype=np.float64)) / self.rate

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __repr__(self) -> str:
        return f"<earfield.Signal of {self.domain}, {self.values.shape}>"


def signal_of(
    block: _engine.Block, description: dict[str, Any], paths: Sequence[ArrayLike] = ()
) -> Signal:
    values: NDArray[Any] = np.asarray(block)
    if description["domain"] == "spectra":
        values = values.view(np.complex64)[..., 0]
    fields = {
        key: np.array(value) if isinstance(value, list) else value
        for key, value in description.items()
    }
    if paths:
        fields["directions"][[np.size(path) == 0 for path in paths]] = np.nan
    return Signal(values, paths=[np.reshape(path, (-1, 3)) for path in paths], **fields)
