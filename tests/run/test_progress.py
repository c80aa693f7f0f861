"""Callbacks and the bar."""

import io
import subprocess
import sys

import faco
import numpy as np
import pytest
from commands import linux
from problems import points


def test_a_callback_sees_tours_that_stay_valid_and_can_stop_the_search():
    seen = []
    result = faco.solve(
        points(2000) * 1e4,
        metric="EUC_2D",
        start=7,
        time_limit=60,
        callback=lambda now: seen.append(now) or len(seen) == 3,
    )
    assert (result.stop_reason, len(seen)) == ("callback", 3)
    for now in seen:
        assert type(now.length) is int
        assert now.length == result.instance.length(now.tour) >= result.length
        assert now.tour[0] == 7


def test_the_bar_shows_length_and_time_left_on_stderr(capsys):
    result = faco.solve(points(200), time_limit=1.5, progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert " left, length " in err
    assert f"length {result.length:.8g}" in err.split("\r")[-1]


def test_the_bar_works_without_a_limit(capsys):
    result = faco.solve(points(20) * 100, metric="EUC_2D", progress=True)
    assert f"length {result.length}," in capsys.readouterr().err


@pytest.mark.parametrize("is_absent", [False, True])
def test_a_closed_stderr_only_hides_the_bar(monkeypatch, is_absent):
    with io.StringIO() as closed:
        monkeypatch.setattr("sys.stderr", None if is_absent else closed)
    assert faco.solve(points(50), iterations=9, progress=True).iterations == 9
    assert len(faco.solve_many([points(20)] * 3, progress=True)) == 3


@linux
def test_a_full_stderr_does_not_fail_the_callers_program():
    code = "import faco; faco.solve([(i, i * i % 17) for i in range(30)], progress=True)"
    with open("/dev/full", "w") as full:
        assert subprocess.run([sys.executable, "-c", code], stderr=full, timeout=60).returncode == 0


def test_a_nearly_symmetric_matrix_shows_its_tours_from_the_first_on(tmp_path):
    xy = points(300)
    matrix = np.linalg.norm(xy[:, None] - xy, axis=2) * (1 + np.tri(300) / 100)
    seen = []

    def stop_at_once(now):
        seen.append((now, (tmp_path / "c").exists()))
        return True

    limits = {"time_limit": 100, "patience": 100, "params": faco.Params(ants=10_000)}
    result = faco.solve(matrix=matrix, callback=stop_at_once, checkpoint=tmp_path / "c", **limits)
    now, has_checkpoint = seen[0]
    assert has_checkpoint
    assert now.seconds < 10, "the stage on symmetric means takes 30 s"
    assert now.length == pytest.approx(result.instance.length(now.tour))
