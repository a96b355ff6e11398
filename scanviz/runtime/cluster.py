"""An executor on a Dask cluster. Dask is optional, and is imported only when it is asked for."""

import contextlib
import logging
import pickle
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import scanviz
from scanviz.core.errors import InputError, LimitError
from scanviz.runtime.clock import check_time
from scanviz.runtime.executor import Executor, Item, Outcome

CONNECT_SECONDS = 10.0
# How long work waits on a cluster that has no workers.
WORKERLESS_SECONDS = 60.0
# How often to look for workers that have come or gone.
RECOUNT_SECONDS = 2.0
QUEUED_PER_THREAD = 4


@contextlib.contextmanager
def connected(address: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask scheduler at `address`, or None when there is no address."""
    if address is None:
        yield None
        return
    try:
        client_type = _client_type()
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is not installed. "
            'Run: python -m pip install "dask[distributed]"'
        ) from None
    with _quiet("distributed"):
        try:
            if not address.strip():  # Given no address, Dask would start a cluster of its own.
                raise ValueError(address)
            client = client_type(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(
                "No Dask scheduler answers at {address!r}. Give --scheduler the address that "
                "`dask scheduler` printed, such as tcp://127.0.0.1:8786.",
                address=address,
            ) from None
        try:
            yield ClusterExecutor(client, address)
        finally:
            client.close()


def _client_type() -> Any:
    import distributed

    class Client(distributed.Client):
        def start(self, **options: Any) -> None:
            try:
                super().start(**options)
            except BaseException:
                # Left to the garbage collector, a half-open client closes under a lock that the
                # next client holds while it starts, and the program hangs for good.
                self.close()
                raise

    return Client


@dataclass(frozen=True)
class ClusterExecutor:
    """Runs work on a Dask cluster's workers. Work lost with a worker is done again by another."""

    client: Any
    address: str

    def map(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        import cloudpickle

        # The function holds the large shared arguments, and is sent once. As a task, unlike
        # scattered data, it can be made again when the workers that held it have died.
        content = cloudpickle.dumps(function)
        with self._explained():
            threads, counted_at = self._threads(), time.monotonic()
            shared = self._submit(None, bytes, content)
        pending: deque[tuple[Any, str]] = deque()
        try:
            for item in items:
                content = cloudpickle.dumps(item)
                with self._explained():
                    if time.monotonic() - counted_at > RECOUNT_SECONDS:
                        threads, counted_at = self._threads(), time.monotonic()
                    worker = _least_busy(threads, pending)
                    future = self._submit(worker, _apply, scanviz.__version__, shared, content)
                    pending.append((future, worker))
                while len(pending) >= QUEUED_PER_THREAD * sum(threads.values()):
                    yield self._outcome(pending.popleft()[0])
            while pending:
                yield self._outcome(pending.popleft()[0])
        finally:
            # The scheduler drops work once nobody holds its future.
            for future in (*(future for future, _ in pending), shared):
                future.release()

    def _submit(self, worker: str | None, function: Callable[..., Any], *arguments: object) -> Any:
        # Left to itself, Dask keeps short tasks on the one worker that holds their function.
        place = {"workers": [worker], "allow_other_workers": True} if worker else {}
        key = f"scanviz-{uuid.uuid4().hex}"
        return self.client.submit(function, *arguments, key=key, **place)

    def _threads(self) -> dict[str, int]:
        """Each worker's threads by its address, once there are any workers."""
        deadline = time.monotonic() + WORKERLESS_SECONDS
        while True:
            if self.client.status != "running":
                raise ConnectionError
            if threads := self.client.nthreads():
                return threads
            if time.monotonic() > deadline:
                raise InputError(
                    "The Dask cluster at {address} has no workers. Start one with: "
                    "dask worker {address}",
                    address=self.address,
                )
            time.sleep(0.2)

    def _outcome(self, future: Any) -> Any:
        with self._explained():
            while True:
                check_time()
                try:
                    succeeded, outcome = future.result(timeout=CONNECT_SECONDS)
                    break
                except TimeoutError:
                    self._threads()
        if not succeeded:
            raise outcome
        return outcome

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn the cluster's own failures into messages."""
        from concurrent.futures import CancelledError

        from distributed import KilledWorker
        from distributed.client import ClosedClientError

        try:
            yield
        except KilledWorker:
            raise LimitError(
                "One piece of the work killed several Dask workers in turn, probably by passing "
                "their memory limit. Raise `{command}`.",
                command="dask worker --memory-limit",
            ) from None
        except ModuleNotFoundError as error:
            raise InputError(
                "A Dask worker cannot import {module}. "
                "Install scanviz {version} on every machine of the cluster.",
                module=error.name,
                version=scanviz.__version__,
            ) from None
        except (CancelledError, ClosedClientError, OSError):
            raise InputError(
                "The Dask scheduler at {address} stopped answering. Start it again, with "
                "scanviz {version} installed beside it, or leave out --scheduler.",
                address=self.address,
                version=scanviz.__version__,
            ) from None


def _least_busy(threads: dict[str, int], pending: Iterable[tuple[Any, str]]) -> str:
    waiting = Counter(worker for future, worker in pending if not future.done())
    return min(threads, key=lambda worker: waiting[worker] / threads[worker])


@lru_cache(maxsize=2)
def _unpickled(version: str, content: bytes) -> Callable[[Any], Any]:
    """Once on each worker, though Dask may drop its copy of the content and fetch it again."""
    if version != scanviz.__version__:
        raise InputError(
            "A Dask worker has scanviz {theirs}, and this machine has {ours}. "
            "Install the same version on every machine of the cluster.",
            theirs=scanviz.__version__,
            ours=version,
        )
    return pickle.loads(content)


def _apply(version: str, shared: bytes, item: bytes) -> tuple[bool, Any]:
    """The work's own errors travel as values, so that they are not taken for the cluster's."""
    function, argument = _unpickled(version, shared), pickle.loads(item)
    try:
        return True, function(argument)
    except Exception as error:
        return False, error


@contextlib.contextmanager
def _quiet(name: str) -> Iterator[None]:
    """Dask logs tracebacks for the failures that this module explains in a sentence."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
