"""Loading, latency, saved state and bounces in Ardour, headless and on its dummy back end."""

import base64
import functools
import os
import re
import subprocess
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

import earfield

HERE = Path(__file__).parent
RATE = 48000
PLAYING, SILENT = 0, 2
NOISE = np.random.default_rng(1).normal(0, 0.02, (RATE, 16)).astype("float32")
NOISE[:4800] = 0


def add_noise(session_file):
    """As the track's one region, and the session's range. Headless Lua cannot import a file."""
    file, second = str(session_file.with_name("noise.wav")), "a282240000"
    soundfile.write(file, NOISE, RATE, "FLOAT")
    session = ElementTree.parse(session_file)

    def add(parent, tag, **attributes):
        return ElementTree.SubElement(session.find(parent), tag, attributes)

    add(
        "Locations",
        "Location",
        id="9000",
        name="session",
        start="a0",
        end=second,
        flags="IsSessionRange",
        locked="0",
    )
    region = add(
        "*/Playlist",
        "Region",
        id="9001",
        name="noise",
        type="audio",
        channels="16",
        start="a0",
        length=f"{second}@a0",
    )
    for channel in range(16):
        number = str(9100 + channel)
        add(
            "Sources",
            "Source",
            id=number,
            name=file,
            origin=file,
            type="audio",
            flags="",
            channel=str(channel),
        )
        region.attrib |= {f"source-{channel}": number, f"master-source-{channel}": number}
    session.write(session_file)


class Session:
    """One second of noise through the plug-in with 16 inputs."""

    def __init__(self, host, home, kind):
        # With AVX-512, Ardour 7.3's own SIMD routines corrupt its heap, even with no plug-in.
        self.host = functools.partial(host, env={"ARDOUR_FPU_FLAGS": "0"})
        self.folder, self.kind = home / "session", kind
        self.file = self.folder / "session.ardour"
        name = "urn:earfield:16"
        if kind == "VST3":
            name = "Earfield 16"
            bundle = home / ".vst3/earfield-16.vst3"
            host(
                "/usr/lib/ardour7/ardour-vst3-scanner",
                bundle,
                env={"LD_LIBRARY_PATH": "/usr/lib/ardour7"},
            )
        self.open(kind, name)
        add_noise(self.file)

    def open(self, *new):
        self.said = self.host("ardour7-lua", HERE / "ardour_session.lua", self.folder, *new)
        self.reports = {key: float(value) for key, value in re.findall(r"(\w+) = (\S+)", self.said)}

    def bounce(self):
        file = self.folder / "bounce.wav"
        export = ["ardour7-export", "-b", "float", "-o", file, self.folder, "session"]
        try:
            self.host(*export, timeout=60)
        except subprocess.TimeoutExpired:
            # On a busy machine it can, rarely, hang before it starts. Twice is a failure.
            warnings.warn("ardour7-export hung, and is run again")
            self.host(*export)
        return soundfile.read(file, dtype="float32")[0]

    def change(self, old, new):
        """In what Ardour has stored for the plug-in, which it returns as it was."""
        if self.kind == "LV2":
            file = max(self.folder.glob("plugins/*/state*/state.ttl"))
            stored = file.read_text()
            assert old in stored
            file.write_text(stored.replace(old, new))
            return stored
        # The chunk has its parts' lengths in it.
        assert len(old) == len(new)
        coded = re.search(r"<chunk>(.*?)</chunk>", self.file.read_text(), re.S)[1]
        stored = base64.b64decode(coded)
        assert old.encode() in stored
        changed = base64.b64encode(stored.replace(old.encode(), new.encode())).decode()
        self.file.write_text(self.file.read_text().replace(coded, changed))
        return stored.decode(errors="replace")


def error_db(heard, wanted):
    return 10 * np.log10(np.sum((heard - wanted) ** 2) / np.sum(wanted**2) + 1e-30)


@pytest.mark.parametrize("kind", ["LV2", "VST3"])
def test_a_session_in_ardour(host, tmp_path, kind):
    session = Session(host, tmp_path, kind)
    latency = earfield.Processor("magls-binaural", RATE, 16, array="ambix").latency
    assert session.reports == {"latency": latency, "yaw": pytest.approx(60), "status": PLAYING}

    # The stored text is what plays, and not the stock graph that it came from.
    stored = session.change("window: 21.3ms", "window: 10.7ms")
    assert "{type: magls, in: checked" in stored and '"earfield":1' in stored.replace("\\", "")
    session.open()
    params = {"array": "ambix", "window": "10.7ms"}
    shorter = earfield.Processor("magls-binaural", RATE, 16, **params).latency
    assert shorter < latency
    assert session.reports == {"latency": shorter, "yaw": pytest.approx(60), "status": PLAYING}

    # Ardour 7.3 tells only LV2 of a bounce. VST3 would design its filters as if live, so there the
    # graph takes two channels in place of them.
    graph = "magls-binaural"
    if kind == "VST3":
        filters = re.search(r"{type: magls.*?}", stored)[0]
        picking = "{type: select, in: checked, channels: [16, 1]}".ljust(len(filters))
        session.change(filters, picking)
        program = Path(os.environ["EARFIELD_BUILD"]) / "earfield"
        graph = host(program, "graphs", graph).replace(filters, picking)
    # The host makes up for the latency, so a bounce is aligned as a render is.
    bounce = session.bounce()
    pose = [0, 60] if kind == "LV2" else None
    rendered = earfield.render(graph, NOISE, RATE, pose=pose, **params)
    assert error_db(bounce[:44000], rendered[:44000]) < -40
    if kind == "LV2":
        assert np.array_equal(session.bounce(), bounce)

    session.change("array=ambix", "array=a.csv")
    session.open()
    assert "there is no file a.csv; the plug-in is silent" in session.said
    assert session.reports["status"] == SILENT
    assert not session.bounce().any()
