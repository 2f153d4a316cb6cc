"""Compiles the solver in the background, so that the first analysis does not wait for it."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

log = logging.getLogger(__name__)
_LOWEST_PRIORITY = 19


@contextmanager
def warming_up() -> Iterator[None]:
    """The compiler has a process of its own, since a thread would slow every request. It ends with the block.

    A job that needs the solver sooner compiles its own part. On a busy machine, waiting for this process takes longer.
    """
    command = [sys.executable, "-P", "-m", "calc.dynamics.warm_up"]  # -P: import nothing from the current folder
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if sys.platform != "win32":
        with suppress(OSError):  # it has ended already
            os.setpriority(os.PRIO_PROCESS, process.pid, _LOWEST_PRIORITY)

    def report() -> None:
        errors = process.communicate()[1]
        if process.returncode > 0:  # and not stopped by a signal
            log.warning("the solver was not compiled in advance: %s", errors.decode(errors="replace").strip())

    threading.Thread(target=report, name="warm-up", daemon=True).start()
    try:
        yield
    finally:
        process.kill()
