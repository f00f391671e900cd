"""Microphones in, ears out: Earfield's engine on NumPy arrays.

Sound is (frames, channels), as soundfile has it. Angles are in degrees and
lengths in metres, with x to the front, y to the left and z up.

    ears = earfield.render("array-binaural", x, 48000, array=xyz, pose=[[0, 60, 0, 0]])

`earfield.stock` has a function for each stock graph, and `earfield.nodes`
one for each type of node. The manual's page is docs/python.md.
"""

try:
    from ._engine import Error, version as __version__
except ImportError as error:
    error.msg += "; Earfield's 'tools/setup build' installs the system's libraries that it needs"
    raise

from . import nodes, stock
from ._files import Hrtf, MicrophoneArray, Sound
from ._functions import NodeFunction
from ._lab import Scene, StudyResults, ablate, score, simulate
from ._processor import Output, Processor
from ._render import render, run
from ._signal import Signal
from ._workspace import InputWarning

__all__ = [
    "Error",
    "Hrtf",
    "InputWarning",
    "MicrophoneArray",
    "NodeFunction",
    "Output",
    "Processor",
    "Scene",
    "Signal",
    "Sound",
    "StudyResults",
    "__version__",
    "ablate",
    "nodes",
    "render",
    "run",
    "score",
    "simulate",
    "stock",
]
