"""One function over many members, on local processes or on any executor."""

from __future__ import annotations

import functools
import os
import pickle
import reprlib
import traceback
from dataclasses import dataclass, field
from typing import Any, Callable, Iterable, Iterator, Sequence, TypeVar

from .._binding.library import library
from .._support.extras import require
from .._support.progress import progress_bar
from ..errors import EnsembleWarning, InputError, warn

Member = TypeVar("Member")
Result = TypeVar("Result")
_Task = Callable[[], Any]

_LIBRARY_THREADS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
_MOST_REPORTED = 5


@dataclass(frozen=True)
class Failure:
    """What stands in place of a failed member's result. It is false in an if."""

    index: int
    member: Any
    error: str
    traceback: str = field(repr=False)

    def __bool__(self) -> bool:
        return False

    def __str__(self) -> str:
        brief = reprlib.Repr()
        brief.maxdict = brief.maxlist = brief.maxtuple = 30
        brief.maxstring = brief.maxother = 300
        return f"Member {self.index}, {brief.repr(self.member)}, failed: {self.error}"


def ensemble(
    function: Callable[[Member], Result],
    members: Iterable[Member],
    executor: Any = None,
    progress: bool | None = None,
) -> list[Result | Failure]:
    """function(member) for each member, in order.

    A member that fails gives a warning, and a Failure in place of its result.

    Args:
        executor: a Dask Client or a concurrent.futures executor, which is left open.
            By default, a new local process for each core.
        progress: whether to show a bar; by default only when interactive.
    """
    if hasattr(members, "keys") or isinstance(members, str):
        raise InputError(
            f"members is a {type(members).__name__}, which would give its keys or "
            'letters. Give a list, such as table.to_dict("records").'
        )
    results = run_members(function, list(members), executor, progress)
    failures = [result for result in results if isinstance(result, Failure)]
    lines = [" ".join(str(failure).split()) for failure in failures[:_MOST_REPORTED]]
    if len(failures) > _MOST_REPORTED:
        lines.append(f"In all, {len(failures)} of {len(results)} members failed.")
    warn("\n".join(lines), EnsembleWarning)
    return results


def run_members(
    function: Callable[[Member], Result],
    members: Sequence[Member],
    executor: Any,
    progress: bool | None,
) -> list[Result | Failure]:
    """As ensemble, without the warnings."""
    from concurrent.futures import ThreadPoolExecutor

    if not callable(function):
        raise InputError(f"function must be callable, but is {function!r}.")
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a Client or an Executor, not {executor!r}.")

    is_shared = isinstance(executor, ThreadPoolExecutor)
    work = function if is_shared else _Parcel("The function", function)
    parcels = [each if is_shared else _Parcel("A member", each) for each in members]
    cores = 1 if executor else require("joblib", "A local ensemble").cpu_count()
    workers = max(min(cores, len(members)), 1)
    tasks: dict[int, _Task] = {
        index: functools.partial(_run, work, parcel, cores // workers)
        for index, parcel in enumerate(parcels)
    }

    results: dict[int, Any] = {}
    outcomes = _elsewhere(executor, tasks) if executor else _locally(tasks, workers)
    with progress_bar(progress, "members", len(members)) as show:
        for index, outcome in outcomes:
            try:
                results[index] = _opened(outcome)
            except Exception as error:
                results[index] = _Fault.of(error)
            if isinstance(results[index], _Fault):
                results[index] = Failure(index, members[index], **vars(results[index]))
            show(len(results))
    return [results[index] for index in range(len(members))]


class _Parcel:
    """Carries what plain pickling cannot, such as the functions of a notebook."""

    def __init__(self, what: str, content: object) -> None:
        cloudpickle = require("cloudpickle", "An ensemble")
        try:
            self.content: bytes = cloudpickle.dumps(content)
        except (TypeError, AttributeError, ValueError, pickle.PicklingError) as error:
            raise InputError(
                f"{what} cannot go to another process: {error}."
            ) from error


@dataclass(frozen=True)
class _Fault:
    """An exception as text, since not every one can be pickled."""

    error: str
    traceback: str

    @classmethod
    def of(cls, error: BaseException) -> _Fault:
        trace = "".join(traceback.format_exception(error))
        return cls(f"{type(error).__name__}: {error}", trace)


def _opened(item: Any) -> Any:
    return pickle.loads(item.content) if isinstance(item, _Parcel) else item


def _run(function: Any, member: Any, threads: int) -> Any:
    """Runs in a worker. Models that arrive in the parcels come under the limit too."""
    before = library().cche2d_limit_threads(threads)
    try:
        result = _opened(function)(_opened(member))
        return _Parcel("The result", result) if isinstance(member, _Parcel) else result
    except (Exception, SystemExit) as error:
        return _Fault.of(error)
    finally:
        library().cche2d_limit_threads(before)


def _on(
    executor: Any, tasks: dict[int, _Task], futures: dict[Any, int]
) -> Iterator[tuple[int, Any]]:
    """Outcomes as they come. What the executor itself raises is given as a _Lost."""
    from concurrent.futures import BrokenExecutor, CancelledError, as_completed

    for index, task in tasks.items():
        try:
            futures[executor.submit(task)] = index
        except BrokenExecutor as error:
            yield index, _Lost.of(error)
    for future in as_completed(futures):
        try:
            yield futures[future], future.result()
        except (Exception, CancelledError) as error:
            yield futures[future], _Lost.of(error)


def _elsewhere(executor: Any, tasks: dict[int, _Task]) -> Iterator[tuple[int, Any]]:
    """After Ctrl-C, the members that have not started are withdrawn."""
    futures: dict[Any, int] = {}
    try:
        yield from _on(executor, tasks, futures)
    except BaseException:
        for future in futures:
            future.cancel()
        raise


class _Lost(_Fault):
    """A worker died, perhaps of another member."""


def _locally(tasks: dict[int, _Task], workers: int) -> Iterator[tuple[int, Any]]:
    """A dying process takes its pool along, so the members then under way run alone."""
    loky = require("joblib.externals.loky", "A local ensemble")
    limits = {name: os.environ.get(name, "1") for name in _LIBRARY_THREADS}
    while tasks:
        pool, lost = loky.ProcessPoolExecutor(workers, env=limits), []
        try:
            for index, outcome in _on(pool, tasks, {}):
                if isinstance(outcome, _Lost) and len(tasks) > 1:
                    lost.append(index)
                else:
                    yield index, outcome
        except BaseException:
            pool.shutdown(kill_workers=True)
            raise
        pool.shutdown()
        for index in sorted(lost)[:workers]:
            yield from _locally({index: tasks[index]}, 1)
        tasks = {index: tasks[index] for index in sorted(lost)[workers:]}
