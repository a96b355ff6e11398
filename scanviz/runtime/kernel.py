"""The one way that hot loops are compiled. Numba is imported only when one must be."""

import os
import threading
from collections.abc import Callable, Hashable
from functools import update_wrapper
from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np

from scanviz.core.errors import InputError
from scanviz.runtime import machine_code

Function = TypeVar("Function", bound=Callable[..., Any])

# Numpy's flags. An array that is in both orders is in C order to numba.
_C_ORDER, _FORTRAN_ORDER, _WRITEABLE = 0x1, 0x2, 0x400
_SCALARS = {float: np.float64, bool: np.bool_, np.bool_: np.bool_, type(None): type(None)}
_preparing = threading.RLock()


class _Deferred:
    """A module that is imported when one of its names is first used."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(import_module(self._name), name)


# For the bodies of vector operations, which run only while a kernel is compiled.
cgutils = _Deferred("numba.core.cgutils")
compiler = _Deferred("scanviz.runtime.compiler")
ir = _Deferred("llvmlite.ir")
types = _Deferred("numba.types")


class Compilable:
    """A function that kernels may call, by a name in their own module."""

    def __init__(self, function: Callable[..., Any], **flags: Any) -> None:
        self.function, self.flags = function, flags
        update_wrapper(cast(Any, self), function)

    def __reduce__(self) -> str:
        return self.function.__qualname__


class Kernel(Compilable):
    """A function that Python may call too. Each kind of arguments has its own machine code."""

    def __init__(self, function: Callable[..., Any], **flags: Any) -> None:
        super().__init__(function, **flags)
        self._entries: dict[Hashable, machine_code.Entry] = {}
        # Taken now, it is of the source that was imported, even if an upgrade follows.
        machine_code.package_digest()

    def __call__(self, *arguments: Any) -> Any:
        return self.entry(arguments).call(*arguments)

    def entry(self, arguments: tuple[Any, ...]) -> machine_code.Entry:
        kinds = tuple(map(_kind, arguments))
        if (entry := self._entries.get(kinds)) is None:
            with _preparing:
                entry = self._entries.get(kinds) or self._prepared(repr(kinds), arguments)
                self._entries[kinds] = entry
        return entry

    def _prepared(self, kinds: str, arguments: tuple[Any, ...]) -> machine_code.Entry:
        # As plain Python, kernels lack their vector operations and their integers' wrapping.
        if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
            raise InputError(
                "NUMBA_DISABLE_JIT is set, and scanviz cannot scan without compiling its loops. "
                "Unset that environment variable, or set it to 0."
            )
        name = f"{self.function.__module__}.{self.function.__qualname__}{kinds}"
        return machine_code.recall(name) or compiler.compile_entry(self, arguments, name)


class Pointer:
    """A compiled function of real numbers, which kernels take as an argument and call."""

    def __init__(self, function: Callable[..., float]) -> None:
        self.arity = function.__code__.co_argcount
        self._entry = Kernel(function, no_cfunc_wrapper=False).entry((0.0,) * self.arity)

    def __call__(self, *arguments: float) -> float:
        return self._entry.call(*arguments)

    def __int__(self) -> int:
        return self._entry.address


def _kind(value: Any) -> Hashable:
    """What numba's type of a value depends on.

    Machine code does not check its arguments, so nothing may be left out. Each kind is compiled.
    """
    kind: Any = type(value)
    if kind is np.ndarray:
        flags = value.flags.num
        order = flags & _C_ORDER or flags & _FORTRAN_ORDER
        return value.dtype, value.ndim, order | flags & _WRITEABLE
    if kind is int and value.bit_length() < 64:
        return np.int64
    if kind in _SCALARS:
        return _SCALARS[kind]
    if isinstance(value, np.number) and kind is not np.timedelta64:
        return kind
    if isinstance(value, tuple):
        return kind, getattr(kind, "_fields", None), *map(_kind, value)
    if kind is Pointer:
        return kind, value.arity
    return str(compiler.type_of(value))


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the machine code on disk until any of scanviz changes."""
    return cast(Function, Kernel(function))


def inline_kernel(function: Function) -> Function:
    """A small kernel that is copied into its callers."""
    return cast(Function, Kernel(function, inline="always"))


def bare_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those it passes on."""
    return cast(Function, Kernel(function, _nrt=False))


def vector_operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    """An operation written in LLVM's terms. Kernels call it without the first parameter."""
    return cast(Callable[..., Any], Compilable(definition))
