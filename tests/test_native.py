import subprocess
import sys


def test_the_stubs_match_the_native_module(tmp_path):
    config = tmp_path / "mypy.ini"
    config.write_text("[mypy]\nfollow_imports = silent\n")
    command = ["-m", "mypy.stubtest", "faco._native", "--mypy-config-file", config]
    run = subprocess.run([sys.executable, *command], capture_output=True, text=True, cwd=tmp_path)
    assert run.returncode == 0, run.stdout + run.stderr
