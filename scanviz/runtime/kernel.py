"""The one way that hot loops are compiled."""

from collections.abc import Callable
from typing import Any, Literal, NoReturn, TypeVar, cast

import numba
import numba.experimental.function_type  # Lets a function pointer be an argument.
from numba.core.ccallback import CFunc
from numba.core.sigutils import normalize_signature
from numba.extending import intrinsic

from scanviz.core.errors import InputError
from scanviz.runtime.machine_code import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_IS_COMPILER_OFF = getattr(numba.config, "DISABLE_JIT", False)


def _refuse(*arguments: object, **keywords: object) -> NoReturn:
    """As plain Python, kernels lack their vector operations and their integers' wrapping."""
    raise InputError(
        "NUMBA_DISABLE_JIT is set, and scanviz cannot scan without compiling its loops. "
        "Unset that environment variable, or set it to 0."
    )


def _compile(function: Function, inline: Literal["always", "never"], **flags: Any) -> Function:
    if _IS_COMPILER_OFF:
        return cast(Function, _refuse)
    # nogil lets a thread pool use every core, and keeps a server's other pages alive.
    compiled = numba.njit(nogil=True, error_model="numpy", inline=inline, **flags)(function)
    keep_on_disk(compiled, function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the machine code on disk until any of scanviz changes."""
    return _compile(function, "never")


def inline_kernel(function: Function) -> Function:
    """A small kernel that is copied into its callers."""
    return _compile(function, "always")


def bare_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those it passes on."""
    return _compile(function, "never", _nrt=False)


def vector_operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    """An operation written in LLVM's terms. Kernels call it without the first parameter."""
    return intrinsic(definition)


def function_pointer(function: Function, signature: str) -> Function:
    """Compile now, for kernels to take as an argument and call."""
    if _IS_COMPILER_OFF:
        _refuse()
    compiled = CFunc(function, normalize_signature(signature), {}, {"error_model": "numpy"})
    keep_on_disk(compiled, function)
    compiled.compile()
    return cast(Function, compiled)
