"""Runs a parser in a process of its own, so that its crash, hang or appetite costs one job and not the service."""

import math
import os
import pickle
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar, cast

from rules.engine.faults import InvalidInput
from rules.engine.messages import Message
from services.foundations.errors import Misconfigured, Refusal, TooLarge, Unreadable
from services.foundations.settings import MB, Settings

T = TypeVar("T")

NEEDS_EXTRA = Message(
    "model.needs_extra", "IFC and BCF need the extra `bim`. Install it with: pip install 'kentei[bim]'"
)
_MODULES_OF_EXTRA = ("ifcopenshell", "bcf")
# Each idle thread reserves address space, which would count against the cap.
_FEW_THREADS = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"}


def isolated(function: Callable[..., T], *args: Any, settings: Settings | None = None) -> T:
    """Calls a module-level function in a child process. Its arguments and result can be pickled.

    Its refusals and faults are raised here. Any other end is an `Unreadable`, or a `TooLarge` that names the limit.
    """
    settings = settings or Settings.from_environment()
    with TemporaryDirectory(prefix="kentei-") as folder:
        answer = Path(folder, "answer")  # not a pipe, which a library's printing could spoil
        limits = (str(settings.max_model_memory_mb), str(settings.max_model_s))
        try:
            # Not multiprocessing: Celery's daemonic children may not use it, and a fork is unsafe among threads.
            run = subprocess.run(
                [sys.executable, "-P", "-m", __name__, answer, *limits],
                input=pickle.dumps((function, args)),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                env=os.environ | _FEW_THREADS | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": folder},
                timeout=settings.max_model_s,
            )
        except subprocess.TimeoutExpired:
            raise TooLarge(
                Message(
                    "model.too_slow",
                    "Reading the model took too long. The limit in seconds is {limit}.",
                    limit=settings.describe("max_model_s"),
                )
            ) from None
        value: Any
        answered = run.returncode == 0 and answer.exists()
        outcome, value = pickle.loads(answer.read_bytes()) if answered else ("crash", _ending(run.returncode))
    memory = settings.describe("max_model_memory_mb")
    match outcome:
        case "result":
            return cast(T, value)
        case "faults":
            raise InvalidInput(value)
        case "refusal":
            raise value
        case "memory":
            raise TooLarge(
                Message(
                    "model.too_much_memory",
                    "The model needs more memory than is allowed. The limit in MB is {limit}.",
                    limit=memory,
                )
            )
    error = Unreadable(
        Message(
            "model.parser_stopped",
            "The model's parser stopped ({cause}). The file may be damaged, or it may need more memory than is "
            "allowed. The limit in MB is {limit}. Export it again.",
            cause=value,
            limit=memory,
        )
    )
    error.add_note(run.stderr[-4000:].decode(errors="replace"))  # for the log
    raise error


def _ending(status: int) -> str:
    return (signal.strsignal(-status) if status < 0 else None) or Message(
        "model.exit_status", "exit status {status}", status=status
    )


def _limit(memory_mb: int, seconds: float) -> None:
    if sys.platform == "win32":
        return
    import resource

    signal.alarm(math.ceil(seconds) + 5)  # ends this process even if its parent was killed
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # the system has a lower cap already, or takes none
        resource.setrlimit(resource.RLIMIT_AS, (memory_mb * MB, memory_mb * MB))


def _call() -> tuple[str, Any]:
    try:
        function, args = pickle.load(sys.stdin.buffer)
        return "result", function(*args)
    except InvalidInput as error:
        return "faults", error.faults
    except Refusal as error:
        return "refusal", error
    except MemoryError:
        return "memory", None
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and (error.name or "").partition(".")[0] in _MODULES_OF_EXTRA:
            return "refusal", Misconfigured(NEEDS_EXTRA)
        traceback.print_exc()
        return "crash", type(error).__name__


if __name__ == "__main__":
    _limit(int(sys.argv[2]), float(sys.argv[3]))
    Path(sys.argv[1]).write_bytes(pickle.dumps(_call()))
