"""Screen a Dask array on whichever scheduler is active."""

from typing import TYPE_CHECKING, Any

import dask
from dask.base import get_scheduler
from dask.callbacks import Callback

from lpmode._input.matrices import Matrix
from lpmode._results.blocks import Counts, variables_per_block
from lpmode._runtime.progress import Progress

if TYPE_CHECKING:
    from lpmode._screen.screen import Job

_VALUES_PER_TASK = 2_000_000


def _screen_chunk(chunk: Any, first: int, job: "Job") -> Counts:
    """Serial, because Dask runs a task on every core already."""
    matrix = Matrix(chunk, axis=1)
    matrix.names = range(first, first + matrix.count)
    size, variables = variables_per_block(matrix.length), range(matrix.count)
    return Counts.joined([job.run(matrix, variables[i : i + size]) for i in variables[::size]])


def run_on_dask(rows: Any, job: "Job", progress: bool | None) -> list[Counts]:
    """`rows` has a row for each variable."""
    per_task = max(min(_VALUES_PER_TASK // rows.shape[1], max(rows.chunks[0])), 1)
    rows = rows.rechunk((per_task, -1))
    shared = dask.delayed(job, traverse=False)
    tasks = [
        dask.delayed(_screen_chunk)(chunk, index * per_task, shared)
        for index, chunk in enumerate(rows.to_delayed().ravel())
    ]
    client = getattr(get_scheduler(), "__self__", None)
    with Progress(rows.shape[0], " variables", progress) as bar:

        def advance(outcome: object) -> None:
            if isinstance(outcome, Counts):
                bar.update(outcome.status.size)

        if client is None:
            with Callback(posttask=lambda key, outcome, *state: advance(outcome)):
                return list(dask.compute(*tasks))

        from distributed import as_completed

        futures, done = client.compute(tasks), {}
        try:
            for future, outcome in as_completed(futures, with_results=True):
                done[future.key] = outcome
                advance(outcome)
        finally:
            client.cancel(futures)
        return [done[future.key] for future in futures]
