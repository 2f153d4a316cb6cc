"""This module says how the solver is compiled, and where the machine code is kept.

Numba does not promise `_nrt`, `forceinline` through `register_jitable`, or when it reads `config.CACHE_DIR`. So
pyproject.toml bounds its version, and tests/calc/dynamics/test_compiler.py tests each of them.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from calc import dampers
from calc.equation import Equation

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime (`_nrt`) nothing can be allocated, and no time goes to counting references.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract"}}


def kernel(function: Function) -> Function:
    """Mark a function that is compiled when an entry point calls it, and is plain Python otherwise."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """Mark a kernel that is too small to be worth a call."""
    return register_jitable(**_OPTIONS, forceinline=True)(function)


def inlined_equation(equation: Equation[...]) -> Callable[..., float]:
    """Make a kernel of the plain function behind an equation of `calc.dampers`."""
    return cast(Callable[..., float], inlined(equation.function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls. Other threads can run while it does."""
    config: Any = numba.config  # Numba has no option for the cache folder of one function
    folder, before = cache_folder(), config.CACHE_DIR
    config.CACHE_DIR = str(folder or before)
    try:
        return cast(Function, numba.njit(**_OPTIONS, nogil=True, cache=folder is not None)(function))
    finally:
        config.CACHE_DIR = before


def cache_folder(sources: Path = Path(__file__).parent) -> Path | None:
    """Return a folder named after all the sources, because Numba itself watches only the entry point's file."""
    paths = [*sorted(sources.rglob("*.py")), Path(dampers.__file__)]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
    for root in (*map(os.environ.get, ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA")), "~/.cache"):
        if root:
            try:
                folder = Path(root).expanduser() / "kentei" / f"kernels-{digest[:16]}"
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except (OSError, RuntimeError):  # read-only, or a user without a home
                continue
            return folder
    return None
