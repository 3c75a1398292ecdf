"""Where cases run: in this process, on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from functools import partial

from insulation.errors import StudyError
from studies.sweep.cases import CaseResult, Job, solve_case
from studies.sweep.processes import process_pool

Tag = tuple[int, str]  # a case's row and its key in the store
# Takes tagged jobs as it has room for them, and yields each tag with its result as that finishes.
Solver = Callable[[Iterable[tuple[Tag, Job]]], Iterator[tuple[Tag, CaseResult]]]

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 120
_JOBS_PER_WORKER = 2  # one running and one waiting: workers stay busy and memory stays flat


@contextmanager
def open_solver(jobs: int, scheduler: str | None) -> Iterator[Solver]:
    """A solver on the scheduler's workers if there is one, else on `jobs` local ones."""
    if scheduler is not None:
        with _cluster(scheduler) as (executor, count_workers):
            yield partial(_solve_on, executor, count_workers)
    elif jobs == 1:
        yield lambda tagged_jobs: ((tag, solve_case(job)) for tag, job in tagged_jobs)
    else:
        with process_pool(jobs) as executor:
            yield partial(_solve_on, executor, lambda: jobs)


def _solve_on(
    executor: Executor, count_workers: Callable[[], int], jobs: Iterable[tuple[Tag, Job]]
) -> Iterator[tuple[Tag, CaseResult]]:
    running: dict[Future[CaseResult], Tag] = {}

    def collect(timeout: float | None) -> Iterator[tuple[Tag, CaseResult]]:
        for future in wait(running, timeout, FIRST_COMPLETED).done:
            yield running.pop(future), future.result()

    for tag, job in jobs:
        running[executor.submit(solve_case, job)] = tag
        yield from collect(None if len(running) >= _JOBS_PER_WORKER * count_workers() else 0)
    while running:
        yield from collect(None)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, Callable[[], int]]]:
    """The cluster's executor and a count of its workers, which may come and go."""
    try:
        from distributed import Client
    except ImportError:
        raise StudyError('--scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
    if not address.strip():
        raise StudyError("--scheduler is empty. Give the address that `dask scheduler` prints.")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise StudyError(f"Cannot reach a Dask scheduler at {address}: {error}. Check the address.") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise StudyError(f"The scheduler at {address} has no workers. Start some with `dask worker`.") from None
        yield client.get_executor(pure=False), lambda: sum(client.nthreads().values())
