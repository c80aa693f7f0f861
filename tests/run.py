"""Builds faco into .venv and runs all tests, Rust and Python. Needs only Python and Rust."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

if not PYTHON.exists():
    venv.create(ROOT / ".venv", with_pip=True)
for command in (
    [PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[test]"],
    ["cargo", "test", "--locked"],
    [PYTHON, "-m", "pytest", *sys.argv[1:]],
):
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(status)
