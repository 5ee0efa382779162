"""Spreads a stream of items over threads, holding only a few batches at a time."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

# Large enough that handing out a batch costs little beside validating it.
BATCH_SIZE = 64


def map_batches(work: Callable[[list[T]], R], items: Iterable[T], jobs: int | None) -> Iterator[R]:
    """The result of `work` on each batch, in order. The threads end with the last."""
    if jobs is None:
        jobs = _cores()
    if jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    remaining = iter(items)
    batches = iter(lambda: list(islice(remaining, BATCH_SIZE)), [])
    first = list(islice(batches, 2))
    if jobs == 1 or len(first) < 2:
        yield from map(work, chain(first, batches))
        return
    with ThreadPoolExecutor(jobs) as pool:
        pending: deque[Future[R]] = deque()
        for batch in chain(first, batches):
            pending.append(pool.submit(work, batch))
            if len(pending) > 2 * jobs:
                yield pending.popleft().result()
        for future in pending:
            yield future.result()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
