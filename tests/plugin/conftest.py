import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def lib(tmp_path_factory):
    """The lib folder of an installation that has been moved."""
    folder = tmp_path_factory.mktemp("installed")
    install = ["cmake", "--install", os.environ["EARFIELD_BUILD"], "--prefix", folder / "first"]
    subprocess.run(install, check=True, capture_output=True)
    return (folder / "first").rename(folder / "moved here") / "lib"


@pytest.fixture
def host(lib, tmp_path):
    """Runs a command as a user who has linked the plug-ins into their home, as the manual says."""
    for kind, pattern in {"lv2": "*.lv2", "vst3": "*.vst3", "clap": "earfield"}.items():
        (tmp_path / f".{kind}").mkdir()
        for bundle in (lib / kind).glob(pattern):
            (tmp_path / f".{kind}" / bundle.name).symlink_to(bundle)
    home = {"HOME": str(tmp_path), "PATH": os.environ["PATH"], "LANG": "C.UTF-8"}

    def run(*words, env={}, timeout=300, **options):
        done = subprocess.run(
            list(map(str, words)),
            cwd=tmp_path,
            env=home | env,
            capture_output=True,
            text=True,
            timeout=timeout,
            **options,
        )
        assert done.returncode == 0, f"{Path(words[0]).name}: {done.stdout}{done.stderr}"
        return done.stdout + done.stderr

    return run
