"""This module says how the solver is compiled.

Numba would optimise each kernel and make machine code of it, and do so again within every caller, which took three
quarters of the time. Here a kernel is only translated to LLVM's language, and an entry point is optimised once, whole.

That needs parts of Numba that it does not promise to keep. So pyproject.toml bounds its version, and
tests/calc/dynamics/test_compiler.py tests what is assumed.
"""
# mypy: allow-untyped-calls

import functools
import hashlib
import pickle
import zlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from numba.core import serialize, types
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult, Flags, compile_extra
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from calc.dynamics.kernels import cache
from calc.equation import Equation

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime (`_nrt`) nothing can be allocated, and no time goes to counting references.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract"}, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Mark a function that is compiled when an entry point calls it, and is plain Python otherwise."""
    return _callable_from_kernels(function, "noinline")


def inlined(function: Function) -> Function:
    """Mark a kernel that is too small to be worth a call."""
    return _callable_from_kernels(function, "alwaysinline")


def inlined_equation(equation: Equation[...]) -> Callable[..., float]:
    """Make a kernel of the plain function behind an equation of `calc.dampers`."""
    return cast(Callable[..., float], inlined(equation.function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls. Other threads can run while it does."""
    compiled: Any = numba.njit(**_OPTIONS, nogil=True, pipeline_class=_EntryPointCompiler)(function)
    compiled._cache = _SavedCode(function.__name__)
    return cast(Function, compiled)


def _callable_from_kernels(function: Function, inlining: str) -> Function:
    @functools.cache
    def translated(argument_types: tuple[Any, ...]) -> Any:
        flags = cpu_target.options.parse_as_flags(Flags(), _OPTIONS)
        flags.no_compile = flags.no_cpython_wrapper = True
        typing, target = cpu_target.typing_context, cpu_target.target_context
        code = _KernelCode(target.codegen(), function.__name__, inlining)
        return compile_extra(typing, target, function, argument_types, None, flags, {}, code)

    class Typing(AbstractTemplate):
        key = function

        def generic(self, argument_types: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            return translated(tuple(map(types.unliteral, argument_types))).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callee = translated(signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, arguments)

    infer_global(function, types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function


class _KernelCode(JITCodeLibrary):
    """A kernel's code stays as it was translated."""

    def __init__(self, codegen: Any, name: str, inlining: str) -> None:
        super().__init__(codegen, name)
        self._inlining = inlining

    def add_ir_module(self, module: Any) -> None:
        module.functions[0].attributes.add(self._inlining)  # the kernel comes before whatever it calls
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


class _EntryPointCode(JITCodeLibrary):
    """An entry point's code takes in every kernel that it reaches."""

    _optimize_functions = _KernelCode._optimize_functions

    def add_linking_library(self, library: Any) -> None:
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            for callee in library._linking_libraries:
                self.add_linking_library(callee)

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:  # a kernel, which may then lose its unused arguments
                function.linkage = llvm.Linkage.internal
        tuning = llvm.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_vectorization, tuning.slp_vectorization = True, False
        tuning.loop_unrolling = tuning.loop_interleaving = False  # the loops are short, so these only slow them
        passes = llvm.create_pass_builder(self._codegen._tm, tuning)
        passes.getModulePassManager().run(self._final_module, passes)


class _EntryPointCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _library: None, *others: Any) -> None:
        code = _EntryPointCode(target.codegen(), "entry point")
        code.enable_object_caching()
        super().__init__(typing, target, code, *others)

    def compile_extra(self, function: Any) -> Any:
        cache.compiling.set()
        try:
            return super().compile_extra(function)
        finally:
            cache.compiling.clear()


class _SavedCode(NullCache):
    """Numba's own cache watches only the entry point's file, and cannot be read from a read-only folder."""

    def __init__(self, name: str) -> None:
        self._name = name

    def load_overload(self, argument_types: Any, target: Any) -> Any:
        try:
            saved = zlib.decompress(cache.read(self._file(argument_types)) or b"")
        except zlib.error:  # absent, or damaged
            return None
        return CompileResult._rebuild(target, *pickle.loads(saved))

    def save_overload(self, argument_types: Any, result: Any) -> None:
        cache.write(self._file(argument_types), zlib.compress(serialize.dumps(result._reduce())))

    def _file(self, argument_types: Any) -> str:
        key = repr((argument_types, cpu_target.target_context.codegen().magic_tuple()))
        return f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
