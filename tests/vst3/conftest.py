"""Finds what `cargo xtask bundle maemi` built, and renders with the command for comparison."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from pedalboard.io import AudioFile

TARGET = Path(os.environ.get("CARGO_TARGET_DIR") or Path(__file__).parents[2] / "target")
# An unpacked archive, which is then tested in place of the build.
UNPACKED = os.environ.get("MAEMI_UNPACKED")
BUNDLES = Path(UNPACKED or TARGET / "bundled")
COMMANDS = Path(UNPACKED or TARGET / "debug")


def built(path):
    if not path.exists():
        pytest.fail(f"{path} is missing: run `cargo xtask bundle maemi`", pytrace=False)
    return str(path.resolve())


@pytest.fixture(scope="session")
def bundle():
    # On Windows these hosts want the library inside the bundle.
    inside = "Contents/x86_64-win/Maemi.vst3" if sys.platform == "win32" else ""
    return built(BUNDLES / "Maemi.vst3" / inside)


@pytest.fixture
def command(tmp_path):
    """`maemi render` with the given options, as an array of channels."""
    program = built(COMMANDS / ("maemi.exe" if sys.platform == "win32" else "maemi"))

    def render(*options):
        path = str(tmp_path / "command.wav")
        subprocess.run([program, "render", "-o", path, *options], check=True)
        with AudioFile(path) as wav:
            return wav.read(wav.frames)

    return render
