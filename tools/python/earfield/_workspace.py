"""From Python's values to the YAML and the files that the engine reads."""

import hashlib
import json
import os
import re
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._engine import Error
from ._files import Hrtf, MicrophoneArray, Sound, pose_file, sofa_file, wav_file
from ._functions import BoundFunction, NodeFunction

Document = str | os.PathLike[str] | Mapping[str, Any]
Types = Mapping[str, Callable[..., ArrayLike] | NodeFunction]

_STOCK = os.fsencode(Path(__file__).absolute().parent / "share" / "earfield")
_POSE_KEYS = ("pose", "wearer")
_WRAPPERS = dict.fromkeys(("file", "recording", "response", "ears"), "Sound(samples, rate)")
_WRAPPERS["hrtf"] = "Hrtf(responses, directions, rate)"


class InputWarning(UserWarning):
    """Input that is usable but suspect: what the program prints as a warning."""


def warn_of(messages: list[str], depth: int = 2) -> None:
    """`depth` counts the calls from the user's code to this one."""
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=depth + 1)


class Workspace:
    """An engine that holds the arrays and functions of one call."""

    def __init__(self, types: Types | None = None, folder: Path | None = None) -> None:
        """Arrays become files in `folder`, or without one in memory."""
        self.native = _engine.Workspace(_STOCK)
        self._doubts: list[str] = []
        self._folder = folder
        self._files: dict[str, str] = {}
        self._functions: list[tuple[object, str]] = []
        for name, function in (types or {}).items():
            if self.native.has_type(name):
                raise Error(f"there is a type of node called '{name}'; give yours another name")
            self._add_type(name, function)

    def source(self, document: Document, settings: Mapping[str, Any], what: str) -> _engine.Source:
        """`what` is "graph", "scene" or "study"."""
        assignments = [
            os.fsencode(f"{key}={value if isinstance(value, str) else self.yaml(value, key)}")
            for key, value in settings.items()
        ]
        if isinstance(document, Mapping):
            return _engine.Source(b"", self.yaml({"earfield": 1, **document}), assignments)
        if isinstance(document, str) and "\n" in document:
            return _engine.Source(b"", document, assignments)
        if not isinstance(document, (str, os.PathLike)):
            raise TypeError(f"a {what} is a name, a file or a dict, not {type(document).__name__}")
        return _engine.Source(os.fsencode(document), None, assignments)

    def take_warnings(self) -> list[str]:
        doubts, self._doubts = self._doubts, []
        return doubts + self.native.take_warnings()

    def pose_log(self, pose: Any) -> str:
        """The name of its file."""
        if isinstance(pose, (str, os.PathLike)):
            return os.fsdecode(pose)
        return self._add_file("pose", ".csv", pose_file(pose))

    def yaml(self, value: Any, key: str = "") -> str:
        """One line. `key` is what the value stands under."""
        value = self._plain(value, key.rpartition(".")[2])
        if isinstance(value, Mapping):
            entries = (f"{self.yaml(str(k))}: {self.yaml(v, str(k))}" for k, v in value.items())
            return "{" + ", ".join(entries) + "}"
        if isinstance(value, (list, tuple, range)):
            return "[" + ", ".join(map(self.yaml, value)) + "]"
        # In quotes it would not name a param.
        if isinstance(value, str) and re.fullmatch(r"\$[\w-]+", value):
            return value
        if value is None or isinstance(value, (str, int, float)):
            return json.dumps(value, ensure_ascii=False)
        raise TypeError(f"'{key}' cannot be a {type(value).__name__}")

    def _plain(self, value: Any, key: str) -> Any:
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, Sound):
            return self._add_file("sound", ".wav", wav_file(value))
        if isinstance(value, Hrtf):
            return self._add_file("hrtf", ".sofa", sofa_file(value))
        if isinstance(value, MicrophoneArray):
            return self._add_file("array", ".csv", value.table.encode())
        if key in _POSE_KEYS and not (value is None or isinstance(value, str)):
            return self.pose_log(value)
        if callable(value) or isinstance(value, NodeFunction):
            return self._type_of(value)
        if key == "paths" and isinstance(value, list):  # a talker who was not found has none
            return [[[0, 0, 0]] if getattr(path, "size", 1) == 0 else path for path in value]
        if key == "array" and hasattr(value, "R"):  # as in pyroomacoustics
            return np.transpose(value.R).tolist()
        if key == "array" and getattr(value, "shape", None) in ((2, 2), (3, 3)):
            self._doubts.append(
                f"an array of the shape {value.shape} is taken to have a row for each microphone, "
                "so pyroomacoustics' R needs a .T; give a list of rows to say that this is so"
            )
        if hasattr(value, "__array__"):
            if key in _WRAPPERS:
                raise TypeError(f"'{key}' takes a file, or earfield.{_WRAPPERS[key]}")
            return np.asarray(value).tolist()
        return value

    def _add_file(self, stem: str, extension: str, contents: bytes) -> str:
        """Returns its name, which messages may show."""
        digest = hashlib.blake2b(contents, digest_size=8).hexdigest()
        if digest in self._files:
            return self._files[digest]
        if self._folder is None:
            count = sum(name.startswith(f"<{stem}") for name in self._files.values())
            name = f"<{stem} {count + 1}>{extension}" if count else f"<{stem}>{extension}"
            self.native.add_file(name, contents)
        else:
            self._folder.mkdir(parents=True, exist_ok=True)
            name = str(self._folder.absolute() / f"{stem}-{digest}{extension}")
            Path(name).write_bytes(contents)
        return self._files.setdefault(digest, name)

    def _type_of(self, function: Callable[..., ArrayLike] | NodeFunction) -> str:
        for known, name in self._functions:
            if known is function:
                return name
        inner = function.function if isinstance(function, NodeFunction) else function
        name = stem = re.sub(r"\W", "", getattr(inner, "__name__", type(inner).__name__))
        count = 1
        while self.native.has_type(name):
            count += 1
            name = f"{stem}-{count}"
        self._add_type(name, function)
        return name

    def _add_type(self, name: str, function: Callable[..., ArrayLike] | NodeFunction) -> None:
        node = function if isinstance(function, NodeFunction) else NodeFunction(function)
        self.native.add_function(BoundFunction(name, node))
        self._functions.append((function, name))
