"""Work in forked processes. libsumo is one simulation a process, and a fork is an exact copy of it,
so every trip starts from the same traffic without simulating that again."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_FORK = multiprocessing.get_context("fork")


def _serve(work: Callable[[T], R], item: T, sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it
    try:
        result: R | Exception = work(item)
    except Exception as error:  # noqa: BLE001 - one trip's failure must not end the batch
        result = RuntimeError(str(error) or type(error).__name__)  # SUMO's errors do not pickle
    sender.send(result)


def in_forks(
    work: Callable[[T], R], items: Sequence[T], jobs: int
) -> Iterator[tuple[T, R | Exception]]:
    """Gives each item with its result or its failure, in the order in which they finish."""
    waiting = list(reversed(items))
    running: dict[Any, tuple[T, Any]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                item = waiting.pop()
                receiver, sender = _FORK.Pipe(duplex=False)
                process = _FORK.Process(target=_serve, args=(work, item, sender))
                process.start()
                sender.close()
                running[receiver] = item, process
            ready: Any = wait(list(running))[0]
            item, process = running.pop(ready)
            try:
                result = ready.recv()
            except EOFError:
                process.join()
                result = RuntimeError(f"its process ended with status {process.exitcode}")
            ready.close()
            process.join()
            yield item, result
    finally:
        for _, process in running.values():
            process.kill()
            process.join()


def in_fork(work: Callable[[], R]) -> R:
    """Leaves this process's simulation as it is."""
    ((_, result),) = in_forks(lambda _: work(), [None], 1)
    if isinstance(result, Exception):
        raise result
    return result
