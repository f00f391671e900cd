"""Writes earfield/nodes.py and earfield/stock.py from the engine's own declarations.

Usage: signatures.py PACKAGE_FOLDER    which holds the compiled module and the stock.
"""

import importlib
import keyword
import sys
import textwrap
from pathlib import Path
from typing import Any

Declaration = dict[str, Any]

# Those of `render`.
OPTIONS = {
    "pose": "Pose",
    "settings": "Mapping[str, Any] | None",
    "threads": "int | None",
    "progress": "Progress",
}

NODES = '''"""A function for each type of node, which gives its entry for a graph's dict.

    {"nodes": {"mics": nodes.input(array=xyz), "spectra": nodes.stft("mics"), ...}}

The first argument names what feeds the node: one node, a list, or a dict by its ports.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

Inputs = str | Sequence[str] | Mapping[str, str | Sequence[str]]


def _given(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value is not None}
'''

STOCK = '''"""A function for each stock graph: `earfield.render` with that graph's params.

A param that is left as None keeps the graph's default.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._progress import Progress
from ._render import Pose, render
from ._signal import Samples
from .nodes import _given
'''


def identifier(name: str) -> str:
    name = name.replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


def wrapped(text: str, first: int, further: int) -> str:
    return textwrap.fill(text, 92, initial_indent=" " * first, subsequent_indent=" " * further)


def function(declared: Declaration, before: list[str], after: list[str], returns: str) -> str:
    """Its signature and its docstring."""
    arguments = before + ["*"]
    entries = []
    for each in declared["parameters"]:
        name = identifier(each["name"])
        default = "" if each["required"] else " | None = None"
        arguments.append(f"{name}: {each['annotation']}{default}".replace("Any | None", "Any"))
        if each["help"]:
            entries.append(wrapped(f"{name}: {each['help']}", 8, 12))
    lines = [f"\n\ndef {identifier(declared['name'])}("]
    for argument in arguments + after:
        start, bracket, rest = f"{argument},".partition("[")
        fits = len(argument) < 90
        lines += [f"    {argument},"] if fits else [f"    {start}{bracket}", wrapped(rest, 8, 8)]
    lines += [f") -> {returns}:", wrapped('r"""' + declared["about"], 4, 4)]
    lines += ["", "    Args:", *entries] if entries else []
    return "\n".join([*lines, '    """', ""])


def given(declared: Declaration, *further: str) -> str:
    entries = [f'"{each["name"]}": {identifier(each["name"])}' for each in declared["parameters"]]
    return (
        "_given({\n" + "".join(f"        {entry},\n" for entry in [*further, *entries]) + "    })"
    )


def node_function(declared: Declaration) -> str:
    inputs = "inputs: Inputs | None = None" if declared["name"] == "input" else "inputs: Inputs"
    further = [f'"type": "{declared["name"]}"', '"in": inputs']
    after = []
    if declared["open"]:
        further.append("**controls")
        after.append("**controls: float | str")
    return (
        function(declared, [inputs], after, "dict[str, Any]")
        + f"    return {given(declared, *further)}\n"
    )


def stock_function(declared: Declaration) -> str:
    after = [f"{name}: {kind} = None" for name, kind in OPTIONS.items()]
    options = ", ".join(f"{name}={name}" for name in OPTIONS)
    return (
        function(declared, ["sound: ArrayLike", "rate: float"], after, "Samples")
        + f"    params = {given(declared)}\n"
        + f'    return render(\n        "{declared["name"]}", sound, rate,\n'
        + f"        {options}, **params\n    )\n"
    )


def main(package: Path) -> None:
    # The package itself cannot be imported until these two files are there.
    sys.path.insert(0, str(package))
    engine = importlib.import_module("_engine")
    workspace = engine.Workspace(bytes(package / "share" / "earfield"))
    nodes = NODES + "".join(map(node_function, engine.node_types(workspace)))
    stock = STOCK + "".join(map(stock_function, engine.stock_graphs(workspace)))
    (package / "nodes.py").write_text(nodes, encoding="utf-8")
    (package / "stock.py").write_text(stock, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
