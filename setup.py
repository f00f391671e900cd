"""Has CMake build the Python package, with the program and the stock inside it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).absolute().parent
BUILD = "build-wheel"


def cmake(*words: str | Path) -> None:
    if shutil.which("cmake") is None or subprocess.run(["cmake", *words]).returncode != 0:
        sys.exit("Earfield did not build. On Debian, 'tools/setup build' installs what it needs.")


class CMakeBuild(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if self.inplace or getattr(self, "editable_mode", False):
            sys.exit("There is no editable install: build, and put build/python on PYTHONPATH.")
        package = Path(self.build_lib).absolute() / "earfield"
        shutil.rmtree(package, ignore_errors=True)
        cmake(
            "--preset=wheel",
            f"-DPython_EXECUTABLE={sys.executable}",
            *os.environ.get("CMAKE_ARGS", "").split(),
        )
        cmake("--build", "--preset=wheel")
        for component in ("program", "python"):
            cmake("--install", BUILD, "--strip", "--prefix", package, "--component", component)


(ROOT / BUILD).mkdir(exist_ok=True)
setup(
    version=re.findall(r"Earfield VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    packages=[],
    ext_modules=[Extension("earfield._engine", [])],
    cmdclass={"build_ext": CMakeBuild},
    options={"build": {"build_base": BUILD}, "egg_info": {"egg_base": BUILD}},
)
