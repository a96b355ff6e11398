"""Kernels through numba. Importing this costs more than a small scan does."""

import contextlib
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import entrypoints
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import intrinsic, models, register_model

from scanviz.runtime import machine_code, startup
from scanviz.runtime.kernel import Compilable, Kernel, Pointer
from scanviz.runtime.machine_code import Entry, ObjectCode

if machine_code.knows_numba() and startup.is_own_process:
    # Our kernels use no extension, and looking for one reads every installed package's metadata.
    entrypoints._already_initialized = True


class Vector(types.Type):
    """So many numbers as one value, which LLVM splits among the processor's vector registers."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Vector({dtype}, {count})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.count))


def type_of(value: Any) -> Any:
    """Numba's type of a kernel's argument."""
    if isinstance(value, Pointer):
        return types.ExternalFunctionPointer(types.float64(*[types.float64] * value.arity), int)
    return numba.typeof(value)


def compile_entry(kernel: Kernel, arguments: tuple[Any, ...], name: str) -> Entry:
    """The kernel for arguments like these, kept on disk for the next process."""
    dispatcher, signature = _for_numba(kernel), tuple(map(type_of, arguments))
    call = dispatcher.compile(signature)
    result = dispatcher.overloads[signature]
    library, about = result.library, result.fndesc
    plain_name = "" if kernel.flags.get("no_cfunc_wrapper", True) else about.llvm_cfunc_wrapper_name
    if machine_code.loads_directly() and not library.has_dynamic_globals:
        module = library._final_module
        symbols = [*module.functions, *module.global_variables]
        code = ObjectCode(
            code=library._get_compiled_object(),
            needs=[s.name for s in symbols if s.is_declaration and not s.name.startswith("llvm.")],
            python_name=about.llvm_cpython_wrapper_name,
            plain_name=plain_name,
            environment_name=about.env_name,
            constants=list(result.environment.consts),
            inner_environments=[s.name for s in symbols if s.name.startswith("_ZN08NumbaEnv")],
        )
        machine_code.store(name, code)
    return Entry(call, library.get_pointer_to_function(plain_name) if plain_name else 0)


@cache
def _for_numba(compilable: Compilable) -> Any:
    if not isinstance(compilable, Kernel):
        return intrinsic(compilable.function)
    function = _with_callees(compilable.function)
    # nogil lets a thread pool use every core, and keeps a server's other pages alive.
    flags: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**flags | compilable.flags)(function)
    if not machine_code.loads_directly():
        _use_numbas_cache(dispatcher, function)
    return dispatcher


def _with_callees(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of the function that sees numba's form of each kernel that it names."""
    scope = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(scope.get(name), Compilable):
            scope[name] = _for_numba(scope[name])
    return FunctionType(function.__code__, scope, closure=function.__closure__)


class _QuickCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Stored code needs only the allocator. A miss compiles, and that loads the rest.
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def _use_numbas_cache(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Where no folder is writable, every process compiles for itself instead."""
    with contextlib.suppress(RuntimeError):
        dispatcher.enable_caching()
        if machine_code.knows_numba():
            dispatcher._cache = _QuickCache(function)
        # Numba's own stamp is of the kernel's file alone, not of what it calls or reads.
        index = dispatcher._cache._cache_file
        index._source_stamp = index._source_stamp, machine_code.package_digest()
