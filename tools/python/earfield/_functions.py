"""Python functions as nodes."""

from __future__ import annotations

import inspect
import json
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._engine import Error
from ._signal import signal_of

_FROM_SIGNAL = ("rate", "hop", "window", "times", "frequencies", "directions", "positions")
_KEYS_OF_EVERY_NODE = ("type", "graph", "listener", "bypass")


@dataclass(frozen=True)
class NodeFunction:
    """A function as a type of node. A bare function will do, unless it needs these options.

    It is called once, on the caller's thread, with the node's whole input as
    (frames, channels, bins): complex spectra, or real powers. It returns the
    same frames and bins, for any number of channels; complex values are spectra
    and real ones powers.

    Further arguments that are named as a `Signal`'s attributes, such as `rate`
    or `frequencies`, are given those of the input. The others are the node's
    parameters, each a flag, a number or text. An annotation of bool, int, float
    or str is checked.

    Attributes:
        function: The function, or any callable, such as a model.
        ears: Whether its two channels are ears, which a study then scores as such.
        revision: Text that you change whenever the function would give other
            results. Without it a study runs the function again each time.
    """

    function: Callable[..., ArrayLike]
    ears: bool = False
    revision: str | None = None


def _kind_of(parameter: inspect.Parameter) -> str:
    """The name of its annotation, or "any"."""
    annotation = getattr(parameter.annotation, "__name__", parameter.annotation)
    return str(annotation) if annotation in ("bool", "int", "float", "str") else "any"


def _as_written(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


_KINDS: dict[str, Callable[[Any], Any]] = {
    "bool": bool,
    "int": int,
    "float": float,
    "str": str,
    "any": _as_written,
}


def _keywords_of(function: Callable[..., ArrayLike]) -> list[inspect.Parameter]:
    """Those after the first argument."""
    try:
        # A PyTorch module passes its call on to `forward`.
        further = list(
            inspect.signature(getattr(function, "forward", function)).parameters.values()
        )[1:]
    except ValueError:  # as for NumPy's ufuncs
        return []
    return [
        each for each in further if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    ]


class BoundFunction:
    """What the engine calls: function_node.cpp."""

    def __init__(self, name: str, node: NodeFunction) -> None:
        self.name = name
        self.ears = node.ears
        self.revision = (
            uuid.uuid4().hex if node.revision is None else f"{node.revision}/{node.ears}"
        )
        self._function = node.function
        keywords = _keywords_of(node.function)
        bound = getattr(node.function, "keywords", {})  # by functools.partial
        self._from_signal = {each.name for each in keywords} & set(_FROM_SIGNAL) - set(bound)
        self.parameters = [
            (each.name, _kind_of(each), each.default is each.empty)
            for each in keywords
            if each.name not in _FROM_SIGNAL + _KEYS_OF_EVERY_NODE
        ]

    def __call__(
        self, node: str, block: _engine.Block, description: dict[str, Any], given: dict[str, Any]
    ) -> NDArray[np.float32]:
        signal = signal_of(block, description)
        keywords = {name: getattr(signal, name) for name in self._from_signal}
        for name, kind, _ in self.parameters:
            if name in given:
                keywords[name] = _KINDS[kind](given[name])
        frames, _channels, bins = signal.values.shape
        returned = self._function(signal.values, **keywords)
        result = np.asarray(returned)
        if result.ndim == 2:
            result = result[:, None]
        if result.ndim != 3 or result.shape[::2] != (frames, bins) or result.size == 0:
            gave = f"the shape {np.shape(returned)}" if result.ndim else repr(returned)
            raise Error(
                f"node '{node}': {self.name} returned {gave}, not ({frames}, channels, {bins})"
            )
        spectra = np.iscomplexobj(result)
        result = np.ascontiguousarray(result, np.complex64 if spectra else np.float32)
        if not np.isfinite(result).all():
            raise Error(f"node '{node}': {self.name} returned values that are not finite")
        if not spectra and result.min() < 0:
            raise Error(
                f"node '{node}': {self.name} returned real values, which are powers, below 0"
            )
        return result[..., None].view(np.float32) if spectra else result
