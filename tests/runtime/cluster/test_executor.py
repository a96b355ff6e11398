import gc
import socket
import sys
from functools import partial

import pytest

import scanviz
from scanviz.core.errors import InputError, LimitError
from scanviz.runtime import cluster as cluster_module
from scanviz.runtime.cluster import connected
from tests.runtime.cluster import local


def test_no_address_needs_no_dask_and_an_address_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with connected(None) as executor:
        assert executor is None
    with pytest.raises(InputError, match="pip install"), connected("tcp://127.0.0.1:8786"):
        pass


@pytest.mark.parametrize(
    "address", ["tcp://127.0.0.1:{port}", "", "carrier://127.0.0.1:{port}", "127.0.0.1:port"]
)
def test_an_unreachable_scheduler_is_bad_input(address, monkeypatch, capfd):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = address.format(port=deaf.getsockname()[1])
        with pytest.raises(InputError, match="No Dask scheduler answers"), connected(address):
            pass
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize("address", ["carrier://127.0.0.1:1", "127.0.0.1:port"])
def test_a_failed_connection_leaves_no_open_client(address):
    """One left to the garbage collector can deadlock the next connection."""
    from distributed import Client

    gc.collect()
    gc.disable()
    try:
        with pytest.raises(InputError), connected(address):
            pass
        left = [each.status for each in gc.get_objects() if issubclass(type(each), Client)]
    finally:
        gc.enable()
    assert set(left) <= {"closed"}


def test_outcomes_keep_their_order_and_shared_arguments_travel_once(cluster):
    local.Counted.sent = 0
    with connected(cluster.address) as executor:
        outcomes = list(executor.map(partial(local.where, local.Counted()), range(40)))
    items, pids, received = zip(*outcomes, strict=True)
    assert items == tuple(range(40))
    assert set(pids) == {worker.pid for worker in cluster.workers}
    assert (local.Counted.sent, set(received)) == (1, {1})


def test_an_error_in_the_work_comes_back_as_itself(cluster):
    with connected(cluster.address) as executor, pytest.raises(LimitError, match="Three is"):
        list(executor.map(local.refuse_three, range(9)))


def test_leaving_early_drops_the_rest(cluster, tmp_path):
    with connected(cluster.address) as executor:
        outcomes = executor.map(partial(local.leave_mark, tmp_path), range(10**9))
        next(outcomes)
        outcomes.close()
        assert list(executor.map(local.slow_square, range(20))) == [n * n for n in range(20)]
    assert 1 <= len(list(tmp_path.iterdir())) <= 2 * cluster_module.QUEUED_PER_THREAD


def test_another_version_on_the_workers_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(scanviz, "__version__", "0.0.0")
    with connected(cluster.address) as executor, pytest.raises(InputError, match="same version"):
        list(executor.map(local.slow_square, range(3)))


def test_a_cluster_that_loses_its_workers_then_its_scheduler(tmp_path, monkeypatch, capfd):
    cluster = local.LocalCluster(tmp_path)
    try:
        cluster.fill(1)
        with connected(cluster.address) as executor:
            outcomes = executor.map(local.slow_square, range(30))
            first = next(outcomes)
            cluster.kill_worker()
            cluster.fill(1)
            assert [first, *outcomes] == [n * n for n in range(30)]

            monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
            monkeypatch.setattr(cluster_module, "WORKERLESS_SECONDS", 0.3)
            outcomes = executor.map(local.slow_square, range(30))
            next(outcomes)
            cluster.kill_worker()
            with pytest.raises(InputError, match="has no workers"):
                list(outcomes)

            cluster.close()
            with pytest.raises(InputError, match="stopped answering"):
                list(executor.map(local.slow_square, range(30)))
    finally:
        cluster.close()
    assert "Traceback" not in capfd.readouterr().err
