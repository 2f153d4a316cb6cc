"""Tells the requests that wait for a job that their server is about to stop."""

import signal
import threading
from collections.abc import Callable
from types import FrameType

draining = threading.Event()


def drain_on(number: signal.Signals, then: Callable[[int, FrameType | None], object]) -> None:
    def handle(number: int, frame: FrameType | None) -> None:
        draining.set()
        then(number, frame)

    signal.signal(number, handle)
