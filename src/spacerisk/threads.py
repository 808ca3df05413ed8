"""Work shared among threads, with results in a fixed order."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from typing import TypeVar

from spacerisk.process import free_of

Item = TypeVar("Item")
Result = TypeVar("Result")


def on_threads(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """The result of `work` on each item, all at once."""
    return list(in_order(work, items, threads, ahead=math.inf))


def in_order(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int, *, ahead: float = 1
) -> Iterator[Result]:
    """`map` on threads. Few tasks wait `ahead` of the reader, which bounds memory. Ctrl-C cancels those that wait."""
    rest = iter(items)
    for item in rest:
        if (free := free_of(threads)) > 1:
            yield from _from_pool(work, chain([item], rest), free, ahead)
        else:
            yield work(item)


def _from_pool(work: Callable[[Item], Result], items: Iterable[Item], threads: int, ahead: float) -> Iterator[Result]:
    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > threads + ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
