import os
import pty
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import faco
import pytest
from commands import PATIENCE, ended, linux, saved_result, started, wait_for_a_tour, wait_until
from faco.writers import dispatch

pytestmark = linux
ENDLESS = f"-t {2 * PATIENCE} -o r.json"


@pytest.mark.parametrize(
    ("name", "code"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129), ("SIGUSR1", 138)]
)
def test_a_signal_ends_every_run_and_the_outputs_are_written(tmp_path, name, code):
    with started(tmp_path, ENDLESS + " --runs 3 -o r.tour") as process:
        wait_for_a_tour(tmp_path, process)
        process.send_signal(getattr(signal, name))
        assert ended(process) == (code, "")
    result = saved_result(tmp_path)
    assert result["stop_reason"] == "interrupted"
    for name in ("r.tour", "c.tour"):
        assert faco.read_tour(tmp_path / name).tolist() == result["tour"]


def test_further_signals_change_nothing(tmp_path):
    with started(tmp_path, ENDLESS) as process:
        wait_for_a_tour(tmp_path, process)
        process.send_signal(signal.SIGHUP)
        wait_until(lambda: process.terminate() or process.poll() is not None)
        assert ended(process) == (129, "")
    saved_result(tmp_path)


def test_a_terminal_that_hangs_up_costs_no_output(tmp_path):
    ours, theirs = pty.openpty()
    with started(tmp_path, ENDLESS, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        wait_for_a_tour(tmp_path, process)
        os.close(ours)
        process.send_signal(signal.SIGHUP)
        assert ended(process)[0] == 129
    saved_result(tmp_path)


def test_a_signal_that_is_ignored_as_under_nohup_stays_so(tmp_path):
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    with started(tmp_path, "-t 3 -o r.json") as process:
        signal.signal(signal.SIGHUP, before)
        wait_for_a_tour(tmp_path, process)
        process.send_signal(signal.SIGHUP)
        assert ended(process) == (0, "")
    assert saved_result(tmp_path)["stop_reason"] == "time_limit"


def test_a_signal_before_any_tour_ends_the_command_at_once(tmp_path):
    os.mkfifo(tmp_path / "slow.tour")
    flags = ENDLESS + " --initial-tour slow.tour"
    with started(tmp_path, flags, stdin=subprocess.DEVNULL) as process:
        entry = []

        def is_reading():
            try:
                entry.append(os.open(tmp_path / "slow.tour", os.O_WRONLY | os.O_NONBLOCK))
            except OSError:
                return False
            return True

        wait_until(is_reading)
        process.terminate()
        assert ended(process) == (143, "")
        os.close(entry[0])
    assert not (tmp_path / "r.json").exists()


def test_a_signal_that_does_not_interrupt_the_read_of_a_silent_pipe_is_heard(run):
    os.mkfifo("silent.csv")
    has_ended = threading.Event()

    def signal_this_thread():
        with open("silent.csv", "wb"):
            time.sleep(0.1)
            signal.raise_signal(signal.SIGTERM)
            return has_ended.wait(PATIENCE)

    with ThreadPoolExecutor() as pool:
        was_still_open = pool.submit(signal_this_thread)
        assert run("solve silent.csv") == (143, "", "")
        has_ended.set()
    assert was_still_open.result()


def test_a_pipe_is_read_whole_across_its_pauses(run):
    os.mkfifo("slow.csv")

    def write_slowly():
        with open("slow.csv", "wb", buffering=0) as pipe:
            for part in (b"x,y\n0,0\n3", b"0,0\n30,", b"40\n"):
                time.sleep(0.06)
                pipe.write(part)

    with ThreadPoolExecutor() as pool:
        pool.submit(write_slowly)
        assert faco.read("slow.csv").coords.tolist() == [[0, 0], [30, 0], [30, 40]]


def test_a_signal_does_not_break_off_the_writing_and_the_handlers_are_put_back(run, monkeypatch):
    save = dispatch.save

    def save_when_signalled(*arguments, **fields):
        signal.raise_signal(signal.SIGTERM)
        save(*arguments, **fields)

    monkeypatch.setattr(dispatch, "save", save_when_signalled)
    assert run("solve places.csv -o a.tour -o b.csv")[0] == 143
    assert Path("a.tour").exists()
    assert Path("b.csv").exists()
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
