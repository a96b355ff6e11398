"""Where independent pieces of work run."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from scanviz.runtime.clock import check_time

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_CELLS_PER_THREAD = 100_000


class Executor(Protocol):
    """Runs a function over items, and yields the outcomes in the items' order.

    The function and items may be sent to another machine, so they must pickle and must not rely
    on shared memory. Leaving the iterator early drops the work that has not started.
    """

    def map(
        self, function: Callable[[Item], Outcome], items: Iterable[Item]
    ) -> Iterator[Outcome]: ...


@dataclass(frozen=True)
class ThreadExecutor:
    """Runs work on this machine's threads. Here the work may share memory."""

    threads: int

    def map(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        def in_time(item: Item) -> Outcome:
            check_time()
            return function(item)

        if self.threads == 1:
            yield from map(in_time, items)
            return
        pool = ThreadPoolExecutor(self.threads)
        pending: deque[Future[Outcome]] = deque()
        try:
            for item in items:
                pending.append(pool.submit(copy_context().run, in_time, item))
                # A short queue keeps the threads fed without holding every item at once.
                if len(pending) > 2 * self.threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)

    def in_shares(self, work: Callable[..., None], *arrays: Any) -> None:
        """Call `work` on matching slices of the arrays' rows: one for each thread, if large."""
        rows = len(arrays[0])
        parts = min(self.threads, 1 + max(array.size for array in arrays) // _CELLS_PER_THREAD)
        slices = [slice(rows * part // parts, rows * (part + 1) // parts) for part in range(parts)]
        each = self.map if parts > 1 else map
        list(each(lambda share: work(*(array[share] for array in arrays)), slices))
