"""Runs tasks on local processes, on Dask or on another executor."""

from __future__ import annotations

import math
import os
import time
import warnings
from typing import Any, Collection, Iterator

from .._support.extras import require
from .parcels import Fault

Tasks = dict[int, tuple[Any, ...]]
"""By each member's index: a function, and then its arguments."""
Outcomes = Iterator[tuple[int, Any]]

_LIBRARY_THREADS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
# Those that were on a dying Dask worker run again in about so many groups.
_GROUPS = 8


class _Lost(Fault):
    """What an executor itself raised: a worker died, perhaps of another member."""


def locally(tasks: Tasks, workers: int) -> Outcomes:
    """A dying process takes its pool along, so the members then under way run alone."""
    loky = require("joblib.externals.loky", "A local ensemble")
    limits = {name: os.environ.get(name, "1") for name in _LIBRARY_THREADS}
    while tasks:
        pool, lost = loky.ProcessPoolExecutor(workers, env=limits), []
        futures: dict[Any, int] = {}
        try:
            for index, outcome in _on(pool, tasks, futures, most=2 * workers):
                if isinstance(outcome, _Lost) and len(tasks) > 1:
                    lost.append(index)
                else:
                    yield index, outcome
        except BaseException:
            _kill(pool, futures)
            raise
        pool.shutdown()
        for index in sorted(lost)[:workers]:
            yield from locally({index: tasks[index]}, 1)
        tasks = {index: tasks[index] for index in sorted(lost)[workers:]}


def _kill(pool: Any, futures: Collection[Any]) -> None:
    """loky prints a traceback if it is killed with tasks that it has not yet queued.

    Its queue holds two for each worker, so it is never given more.
    """
    while not all(future.running() or future.done() for future in futures):
        time.sleep(0.001)
    pool.shutdown(kill_workers=True)


def elsewhere(executor: Any, tasks: Tasks) -> Outcomes:
    """After Ctrl-C, the members that have not started are withdrawn."""
    futures: dict[Any, int] = {}
    try:
        yield from _on(executor, tasks, futures)
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def dask_client(executor: Any) -> Any:
    """That of an executor which Client.get_executor made; None for any other."""
    is_dask = type(executor).__module__.startswith("distributed.")
    return getattr(executor, "_client", None) if is_dask else None


def on_dask(executor: Any, tasks: Tasks, shared: Collection[object]) -> Outcomes:
    """Each of the shared arguments is sent once.

    Dask blames every task that a dying worker held or had queued. So those run again
    in ever smaller groups, and only one that kills a worker by itself fails.
    """
    blamed = []
    sent = _with_futures(dask_client(executor), tasks, shared)
    for index, outcome in elsewhere(executor, sent):
        is_blamed = isinstance(outcome, _Lost) and "KilledWorker" in outcome.error
        if is_blamed and len(tasks) > 1:
            blamed.append(index)
        else:
            yield index, outcome
    size = max(len(blamed) // _GROUPS, 1)
    for first in range(0, len(blamed), size):
        group = {index: tasks[index] for index in blamed[first : first + size]}
        yield from on_dask(executor, group, shared)


def _with_futures(client: Any, tasks: Tasks, shared: Collection[object]) -> Tasks:
    """A task, unlike scattered data, can be run again if its worker dies."""
    used = {id(argument) for task in tasks.values() for argument in task}
    with warnings.catch_warnings():
        # Dask's advice to scatter what is large.
        warnings.filterwarnings("ignore", "Large object|Sending large graph")
        futures = {
            id(each): client.submit(_shared, each, pure=False)
            for each in shared
            if id(each) in used
        }
    return {
        index: tuple(futures.get(id(argument), argument) for argument in task)
        for index, task in tasks.items()
    }


def _shared(argument: object) -> object:
    return argument


def _on(
    executor: Any, tasks: Tasks, futures: dict[Any, int], most: float = math.inf
) -> Outcomes:
    """Outcomes as they come. futures holds those that are out, at most so many."""
    from concurrent.futures import BrokenExecutor, CancelledError, as_completed

    def take(future: Any) -> tuple[int, Any]:
        index = futures.pop(future)
        try:
            return index, future.result()
        except (Exception, CancelledError) as error:
            return index, _Lost.of(error)

    for index, task in tasks.items():
        if len(futures) >= most:
            yield take(next(as_completed(futures)))
        try:
            futures[executor.submit(*task)] = index
        except BrokenExecutor as error:
            yield index, _Lost.of(error)
    yield from map(take, as_completed(futures))
