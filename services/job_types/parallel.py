"""Shares the parts of one job among the machine's cores."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from services.job_types.workspace import Progress

T = TypeVar("T")


def in_parallel(part: Callable[[int, Progress], T], count: int, progress: Progress) -> list[T]:
    """The parts run in threads, so they must release the GIL. If one raises, the others stop."""
    fractions, abandoned = [0.0] * count, threading.Event()

    def report(index: int, fraction: float) -> None:
        if abandoned.is_set():
            raise CancelledError
        fractions[index] = fraction
        progress(sum(fractions) / count)

    def run(index: int) -> T:
        report(index, 0.0)
        outcome = part(index, partial(report, index))
        report(index, 1.0)
        return outcome

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(cores, "part") as pool:
        try:
            futures = [pool.submit(run, index) for index in range(count)]
            for future in wait(futures, return_when=FIRST_EXCEPTION).done:
                future.result()
            return [future.result() for future in futures]
        finally:
            abandoned.set()
