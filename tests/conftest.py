import os
import signal
from pathlib import Path

import faco
import pytest

ROOT = Path(__file__).resolve().parents[1]

# A shell starts its background jobs with SIGINT ignored, which would hang the Ctrl-C tests.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of public instances."""
    folder = Path(os.environ.get("FACO_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"no public instances at {folder}; set FACO_DATA")
    return folder


@pytest.fixture
def write(tmp_path):
    """Puts text or bytes in a file whose extension says nothing."""

    def write(content):
        path = tmp_path / "input.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    return lambda content, **options: faco.read(write(content), **options)
