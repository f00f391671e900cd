"""pip builds a wheel from a git URL. With ccache that takes little more than linking."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).parents[2]

SCRIPT = """
import earfield, numpy
assert "site-packages" in earfield.__file__
halved = earfield.nodes.faust("in", code="process = /(2);")
graph = {"nodes": {"in": earfield.nodes.input(), "f": halved, "out": earfield.nodes.output("f")}}
ones = earfield.stock.roundtrip(numpy.ones(999), 48000)
print(earfield.render(graph, ones, 48000).mean().round(3))
"""


def test_a_wheel_from_git_runs_once_its_source_has_gone(tmp_path):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}

    def run(*words, cwd=tmp_path, env=environment):
        done = subprocess.run(words, cwd=cwd, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
        return done.stdout

    # The files as they now are, committed or not.
    copy = tmp_path / "source"
    for name in run(
        "git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=SOURCE
    ).splitlines():
        if (SOURCE / name).exists():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(SOURCE / name, copy / name)
    for words in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "All"],
    ):
        run("git", *words, cwd=copy)

    run(sys.executable, "-m", "venv", "--system-site-packages", "venv")
    # The same flags as the build that is under test, for ccache's sake.
    cache = (Path(os.environ["EARFIELD_BUILD"]) / "CMakeCache.txt").read_text()
    flags = {"CMAKE_ARGS": "-DEARFIELD_WERROR=ON" if "EARFIELD_WERROR:BOOL=ON" in cache else ""}
    offline = ["--no-index", "--no-build-isolation", "--no-deps", "--no-cache-dir"]
    run("venv/bin/pip", "wheel", *offline, f"git+file://{copy}", env=environment | flags)
    shutil.rmtree(copy)
    (wheel,) = tmp_path.glob("earfield-*-linux_*.whl")
    run("venv/bin/pip", "install", "--no-index", wheel)
    wheel.unlink()

    bare = {"PATH": ""}
    assert run("venv/bin/python", "-c", SCRIPT, env=bare) == "0.5\n"
    assert "array-binaural" in run("venv/bin/earfield", "graphs", env=bare)
    (package,) = tmp_path.glob("venv/lib/*/site-packages/earfield")
    for name in ("py.typed", "_engine.pyi", "share/doc/earfield/docs/GPL-3.txt"):
        assert (package / name).exists()
