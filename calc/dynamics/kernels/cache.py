"""The compiled solver is kept in the user's cache, in a folder named after all that it depends on.

Nothing here needs Numba, so it costs little to ask whether the solver is compiled.
"""

import hashlib
import os
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

ROOT_VARIABLES = "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"  # then comes ~/.cache
_KERNELS = Path(__file__).parent
# Read now, with the code that will be compiled: an upgrade may replace the files while a server runs.
_SOURCES = b"".join(map(Path.read_bytes, [*sorted(_KERNELS.rglob("*.py")), _KERNELS.parents[1] / "dampers.py"]))

compiling = threading.Event()  # set while this process compiles an entry point


def read(name: str) -> bytes | None:
    """Return what is kept under this name. Its folder may be read-only, as in a container."""
    for folder in _folders():
        with suppress(OSError):
            return (folder / name).read_bytes()
    return None


def write(name: str, content: bytes) -> None:
    """Keep the content if there is room. Other processes see all of it or none."""
    if folder := writable_folder():
        with suppress(OSError), tempfile.TemporaryDirectory(dir=folder) as temporary:
            Path(temporary, name).write_bytes(content)
            Path(temporary, name).replace(folder / name)


def writable_folder() -> Path | None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _folders() -> list[Path]:
    digest = hashlib.sha256(_SOURCES + _machine().encode()).hexdigest()
    roots = [Path(root) for root in map(os.environ.get, ROOT_VARIABLES) if root]
    folders = []
    for root in (*roots, Path("~/.cache")):
        with suppress(RuntimeError):  # a user without a home
            folders.append(root.expanduser() / "kentei" / f"kernels-{digest[:16]}")
    return folders


@cache
def _machine() -> str:
    """Describe the compiler and the processor."""
    from importlib.metadata import version

    import llvmlite.binding as llvm

    parts = [sys.version, *map(version, ("numba", "llvmlite", "numpy")), llvm.get_host_cpu_name()]
    parts += [os.environ.get(name, "") for name in ("NUMBA_CPU_NAME", "NUMBA_BOUNDSCHECK", "NUMBA_DISABLE_JIT")]
    with suppress(RuntimeError):  # LLVM cannot list the features of every processor
        parts.append(llvm.get_host_cpu_features().flatten())
    return repr(parts)
