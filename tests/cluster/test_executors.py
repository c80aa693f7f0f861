"""Real worker processes: a process pool, and a Dask cluster on loopback."""

import os
import re
import signal
import socket
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack

import faco
import numpy as np
import psutil
import pytest
from commands import PATIENCE, ended, linux, saved_result, started, wait_for_a_tour
from common.cluster import PROCESSES, Cluster
from faco.cluster.executors import dask_executor
from problems import assert_valid, points

pytestmark = linux
FAULTS = ["scheduler SIGSTOP", "scheduler SIGKILL", "worker SIGSTOP", "worker SIGKILL"]


@pytest.fixture(params=["processes", "dask"])
def executor(request):
    with ExitStack() as stack:
        if request.param == "dask":
            pool = dask_executor(stack.enter_context(Cluster(workers=2)).address)
        else:
            pool = ProcessPoolExecutor(2, PROCESSES)
        yield stack.enter_context(pool)


@pytest.fixture
def cluster(monkeypatch):
    """With one worker, which is given up sooner than usual."""
    for name in ("_GRACE_SECONDS", "_LEAST_GRACE"):
        monkeypatch.setattr(f"faco.cluster.workers.{name}", 0.4)
    with Cluster() as cluster:
        yield cluster


def strike(cluster, fault):
    victim, _, name = fault.partition(" ")
    pid = cluster.scheduler if victim == "scheduler" else cluster.workers[0]
    os.kill(pid, getattr(signal, name))


def test_a_batch_gives_the_same_tours_as_a_local_run(executor):
    problems = [points(30 + seed % 3, seed % 20) for seed in range(40)]
    remote, local = (faco.solve_many(problems, pool, iterations=5) for pool in (executor, None))
    assert [each.tour.tolist() for each in remote] == [each.tour.tolist() for each in local]


@pytest.mark.filterwarnings("ignore:.*locally")
def test_killing_a_worker_loses_neither_the_tour_nor_a_batch(executor):
    victims = [psutil.Process(executor.submit(os.getpid).result())]
    lengths = []

    def kill_a_worker(now):
        if now.iteration > 1 and victims:
            victims.pop().kill()
            lengths.append(now.length)

    result = faco.solve(points(4000), iterations=150, executor=executor, callback=kill_a_worker)
    assert_valid(result)
    assert result.length < lengths[0]
    assert result.iterations == 150
    remote, local = (faco.solve_many([points(30)], pool)[0] for pool in (executor, None))
    assert np.array_equal(remote.tour, local.tour)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("limit", [{"time_limit": 3}, {"iterations": 30}], ids=str)
def test_a_search_outlives_its_cluster(cluster, fault, limit):
    seen = []

    def strike_once(now):
        if len(seen) == 1:
            strike(cluster, fault)
        seen.append(now.length)
        assert now.seconds < 10, "Dask's own timeouts must not be what ends the wait"

    with dask_executor(cluster.address) as executor, pytest.warns(RuntimeWarning, match="locally"):
        result = faco.solve(points(1200), executor=executor, callback=strike_once, **limit)
    assert_valid(result)
    assert result.stop_reason in limit
    assert result.length < seen[-1] * (1 + 1e-9) < seen[0]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_batch_outlives_its_cluster(cluster, fault):
    problems = [points(40, seed) for seed in range(16)]
    with dask_executor(cluster.address) as executor:
        submit, calls = executor.submit, []

        def strike_in_mid_batch(call):
            if len(calls) == 4:
                calls[0].result(PATIENCE)
                strike(cluster, fault)
            calls.append(submit(call))
            return calls[-1]

        executor.submit = strike_in_mid_batch
        with pytest.warns(RuntimeWarning, match="locally"):
            remote = faco.solve_many(problems, executor)
    local = faco.solve_many(problems)
    assert [each.tour.tolist() for each in remote] == [each.tour.tolist() for each in local]


def test_a_worker_that_joins_late_is_given_work(cluster, monkeypatch):
    monkeypatch.setattr("faco.cluster.workers._MOST_GRACE", 2)
    strike(cluster, "worker SIGKILL")
    with dask_executor(cluster.address) as executor, warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", RuntimeWarning)
        submit, late = executor.submit, []

        def note(call):
            if len(cluster.workers) > 1:
                late.append(call)
            return submit(call)

        def join_when_given_up(_):
            if warned and len(cluster.workers) == 1:
                cluster.add_worker()
            return bool(late)

        executor.submit = note
        options = {"time_limit": PATIENCE, "callback": join_when_given_up}
        assert faco.solve(points(3000), executor=executor, **options).stop_reason == "callback"
    assert "the scheduler has no workers" in str(warned[0].message)


@pytest.mark.parametrize("is_early", [True, False], ids=["before connecting", "in mid-search"])
def test_the_command_ends_despite_a_frozen_scheduler(cluster, tmp_path, is_early):
    if is_early:
        strike(cluster, "scheduler SIGSTOP")
    with started(tmp_path, f"-t 3 -o r.json --scheduler {cluster.address}") as process:
        wait_for_a_tour(tmp_path, process)
        strike(cluster, "scheduler SIGSTOP")
        code, err = ended(process)
    assert code == 0
    assert re.fullmatch("faco: warning: .*; finishing its work locally\n", err)
    assert saved_result(tmp_path)["stop_reason"] == "time_limit"


def test_a_scheduler_out_of_reach_is_an_input_error(monkeypatch):
    monkeypatch.setattr("faco.cluster.executors._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(faco.InputError, match="cannot reach"), dask_executor(address):
            pass


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(faco.InputError, match=r"faco\[dask\]"), dask_executor(""):
        pass
