"""Every exception that ends a search hands over the best tour."""

import signal
import threading
import warnings

import faco
import numpy as np
import pytest
from faco.run import search, watch
from problems import assert_valid, points


@pytest.fixture
def handle():
    """Makes SIGTERM raise an error, as a program's own handler would."""
    before = signal.getsignal(signal.SIGTERM)

    def handle(error):
        def handler(*_):
            raise error

        signal.signal(signal.SIGTERM, handler)

    yield handle
    signal.signal(signal.SIGTERM, before)


def signalling(number):
    """A callback that has another thread raise a signal, shortly after the first tour."""
    timers = [threading.Timer(0.1, signal.raise_signal, [number])]
    return lambda _: timers.pop().start() if timers else None


def test_ctrl_c_keeps_the_best_tour():
    with pytest.raises(faco.Interrupted) as caught:
        faco.solve(points(2000), time_limit=60, callback=signalling(signal.SIGINT))
    assert_valid(caught.value.result)
    assert caught.value.result.stop_reason == "interrupted"


def test_a_callbacks_exception_reaches_the_caller_with_the_tour(tmp_path):
    with pytest.raises(ZeroDivisionError) as caught:
        faco.solve(points(100), time_limit=60, callback=lambda _: 1 / 0, checkpoint=tmp_path / "c")
    assert_valid(caught.value.result)
    assert np.array_equal(faco.read_tour(tmp_path / "c"), caught.value.result.tour)


def test_an_exceptions_own_result_is_left_alone():
    error = RuntimeError()
    error.result = "mine"

    def fail(_):
        raise error

    with pytest.raises(RuntimeError):
        faco.solve(points(100), callback=fail)
    assert error.result == "mine"


@pytest.mark.parametrize("kind", [SystemExit, TimeoutError])
def test_a_signal_handlers_exception_carries_the_tour(handle, kind):
    handle(kind())
    with pytest.raises(kind) as caught:
        faco.solve(points(500), time_limit=60, callback=signalling(signal.SIGTERM))
    assert_valid(caught.value.result)


def test_a_handlers_timeout_is_not_taken_for_a_failed_checkpoint(handle, monkeypatch, tmp_path):
    handle(TimeoutError())
    signals = [signal.SIGTERM]
    monkeypatch.setattr("os.fsync", lambda _: signals and signal.raise_signal(signals.pop()))
    with pytest.raises(TimeoutError) as caught:
        faco.solve(points(100), iterations=50, checkpoint=tmp_path / "c")
    assert np.array_equal(faco.read_tour(tmp_path / "c"), caught.value.result.tour)


@pytest.mark.parametrize(("module", "step"), [(search, "measure"), (watch, "to_result")])
def test_signals_during_the_hand_over_lose_nothing(monkeypatch, module, step):
    whole, original, signals = faco.solve(points(100)), getattr(module, step), [signal.SIGINT] * 3

    def interrupted(*arguments):
        if signals:
            signal.raise_signal(signals.pop())
        return original(*arguments)

    monkeypatch.setattr(module, step, interrupted)
    with pytest.raises(faco.Interrupted) as caught:
        faco.solve(points(100))
    assert np.array_equal(caught.value.result.tour, whole.tour)


def test_a_warning_that_is_made_an_error_carries_the_tour(tmp_path):
    def block_the_path(_):
        (tmp_path / "c").unlink()
        (tmp_path / "c").mkdir()
        return True

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(RuntimeWarning) as caught:
            faco.solve(points(50), checkpoint=tmp_path / "c", callback=block_the_path)
    assert_valid(caught.value.result)


def test_the_library_installs_no_signal_handler():
    def handlers():
        return [signal.getsignal(number) for number in signal.valid_signals()]

    before, during = handlers(), []
    faco.solve(points(50), callback=lambda _: during.append(handlers()))
    assert during
    assert all(each == before for each in during)
