"""Simulation, scoring and studies."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._engine import Error
from ._files import MicrophoneArray
from ._progress import Progress, reporting
from ._signal import Samples, Table, as_sound, as_table
from ._workspace import Document, Types, Workspace, warn_of

# In the order of ScoreOptions::Kind.
_KINDS = (None, "ears", "sources")


@dataclass(frozen=True, eq=False, repr=False)
class Scene:
    """What `simulate` gives. All its sound is (frames, channels), of one length.

    Attributes:
        rate: In Hz.
        mics: What the microphones pick up.
        ears: What the scene's head hears: the truth to score against.
        dry: A channel for each source: its sound at 1 m.
        images: By each source's name, that source alone at the microphones.
        directions: [azimuth, elevation] of each source from the array; NaN if it moves.
        positions: [x, y, z] of each source; NaN if it moves, or has only a direction.
        array: The microphones, ready for `render`.
        pose: The head's movement, ready for `render`.
    """

    rate: int
    mics: Samples
    ears: Samples
    dry: Samples
    images: dict[str, Samples]
    directions: Table
    positions: Table
    array: MicrophoneArray
    pose: Table

    def __repr__(self) -> str:
        return f"<earfield.Scene of {list(self.images)}, mics {self.mics.shape} at {self.rate} Hz>"


def simulate(
    scene: Document,
    *,
    settings: Mapping[str, Any] | None = None,
    progress: Progress = None,
    **keys: Any,
) -> Scene:
    """Makes a scene's microphone signals, and the truth to compare with.

    Args:
        scene: A stock scene's name, a file, a dict, or YAML text.
        settings: Changes to it by dotted keys, such as "room.order".
        progress: As for `render`.
        **keys: Changes to it, such as `array`, `duration` or `snr`.
    """
    workspace = Workspace()
    source = workspace.source(scene, {**(settings or {}), **keys}, "scene")
    with reporting(progress) as report:
        made = _engine.simulate(workspace.native, source, report)
    warn_of(workspace.take_warnings())
    # A log that starts only after the sound has ended would be taken for one of absolute times.
    pose = made["pose"] or [[0.0, 0, 0, 0]]
    if pose[0][0] > 0:
        pose.insert(0, [0.0, *pose[0][1:]])
    return Scene(
        rate=made["rate"],
        mics=np.asarray(made["mics"]),
        ears=np.asarray(made["ears"]),
        dry=np.asarray(made["dry"]),
        images={name: np.asarray(image) for name, image in made["images"].items()},
        directions=np.array(made["sources"]["directions"]),
        positions=np.array(made["sources"]["positions"]),
        array=MicrophoneArray(np.array(made["microphones"]["positions"]), made["array"]),
        pose=np.array(pose),
    )


def score(
    sound: ArrayLike,
    truth: ArrayLike,
    rate: float,
    *,
    kind: Literal["ears", "sources"] | None = None,
    metrics: str | Sequence[str] = (),
    places: ArrayLike | None = None,
    true_places: ArrayLike | None = None,
) -> dict[str, float]:
    """Measures a sound against the truth, once any lag between them is taken out.

    Args:
        sound: What a system gave.
        truth: Two ears, or a channel for each source.
        rate: Of both, in Hz.
        kind: What they hold; unset, ears if both have two channels.
        metrics: As docs/metrics.md names them; unset, all that suppose no special sound.
        places: For each channel of sources, [azimuth, elevation] or [x, y, z].
        true_places: The same for the truth.

    Returns:
        Each value by the name of its metric.
    """
    if kind not in _KINDS:
        raise Error(f"'kind' is 'ears' or 'sources', not {kind!r}")
    ours, real = as_sound(sound), as_sound(truth, "the truth")
    workspace = Workspace()
    values = _engine.score(
        workspace.native,
        ours,
        real,
        rate,
        _KINDS.index(kind),
        [metrics] if isinstance(metrics, str) else list(metrics),
        _places(places, ours.shape[1], "'places'"),
        _places(true_places, real.shape[1], "'true_places'"),
    )
    warn_of(workspace.take_warnings())
    return values


def _places(rows: ArrayLike | None, channels: int, name: str) -> list[list[float]]:
    if rows is None:
        return []
    table = as_table(rows, (2, 3), name, "rows of [azimuth, elevation] or [x, y, z]")
    if len(table) != channels:
        raise Error(f"{name} has {len(table)} rows; give one for each of {channels} channels")
    return [list(row) for row in table]


@dataclass(frozen=True, repr=False)
class StudyResults:
    """What `ablate` gives. Printed, it is the program's table.

    Attributes:
        rows: A dict for each score, with the columns of results.csv, as
            `pandas.DataFrame` takes them.
        table: The means and deviations, as text.
    """

    rows: list[dict[str, Any]]
    table: str

    def __repr__(self) -> str:
        return self.table


def ablate(
    study: Document,
    folder: str | os.PathLike[str] | None = None,
    *,
    types: Types | None = None,
    jobs: int | None = None,
    progress: Progress = None,
) -> StudyResults:
    """Runs a study's variants on its scenes and scores them, as `earfield ablate` does.

    Args:
        study: A stock study's name, a file, a dict, or YAML text.
        folder: Gets results.csv, report.html and each run's sound; results there that
            are current are kept. Unset, nothing is left on the disk.
        types: Functions by the name that the study gives them: see NodeFunction.
        jobs: Runs under way at once; unset, the processors. Functions run one at a time.
        progress: As for `render`.

    Raises:
        Error: Also if a variant fails, once the others' results are in the folder.
    """
    with ExitStack() as stack:
        where = Path(
            stack.enter_context(tempfile.TemporaryDirectory()) if folder is None else folder
        )
        workspace = Workspace(types, where / "inputs")
        rows, table, failures = _engine.ablate(
            workspace.native,
            workspace.source(study, {}, "study"),
            os.fsencode(where.absolute()),
            jobs or 0,
            stack.enter_context(reporting(progress)),
        )
    warn_of(workspace.take_warnings())
    if failures:
        raise Error("\n".join(failures))
    return StudyResults(rows, table)
