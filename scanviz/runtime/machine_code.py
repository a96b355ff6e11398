"""Compiled kernels on disk, and running them without importing numba.

Numba's object code needs only LLVM's linker and numba's three C extensions. That rests on its
private layout, so it is done only where it is tested: on Linux, with one series of numba.
Elsewhere numba keeps the code in its own cache.
"""

import builtins
import contextlib
import ctypes
import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from scanviz.core.disk import write_whole

_NUMBA_SERIES = "0.68."
_PACKAGE = Path(__file__).parents[1]
_CHECKSUM_BYTES = 32


class Entry(NamedTuple):
    """A kernel for one kind of arguments, as Python calls it and, if asked for, as C does."""

    call: Callable[..., Any]
    address: int


class ObjectCode(NamedTuple):
    """An object file, the symbols that it needs, and those by which it is entered."""

    code: bytes
    needs: list[str]
    python_name: str
    plain_name: str
    # Numba's wrapper finds the types of the arrays that it returns among these constants.
    environment_name: str
    constants: list[Any]
    # Those of the functions that it calls, which need one to word an error.
    inner_environments: list[str]


def knows_numba() -> bool:
    """Whether the installed numba is one whose private parts have been tried."""
    return _numba_version().startswith(_NUMBA_SERIES)


def loads_directly() -> bool:
    """Whether `store` and `recall` serve here."""
    return sys.platform == "linux" and knows_numba()


def store(name: str, code: ObjectCode) -> None:
    """Keep the code in the first folder that can be written, if there is one."""
    content = pickle.dumps(tuple(code))
    for folder in _folders():
        with contextlib.suppress(OSError):
            return write_whole(folder() / _file_name(name), _checksum(name, content) + content)


def recall(name: str) -> Entry | None:
    """The code stored under this name, unless it is absent, damaged or of other source."""
    for folder in _folders() if loads_directly() else ():
        with contextlib.suppress(OSError):
            stored = (folder() / _file_name(name)).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(name, content):
                return link(ObjectCode(*pickle.loads(content)))
    return None


def link(code: ObjectCode) -> Entry | None:
    """Make the code callable, unless it needs a symbol that only numba itself supplies."""
    llvm, functions = _linker()
    # An engine of its own, since two processes may have given different code one name.
    engine = _engine(llvm)
    if not all(map(llvm.address_of_symbol, code.needs)):
        return None
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.code))
    engine.finalize_object()
    environment, empty = functions.Environment({}), functions.Environment({})
    environment.consts.extend(code.constants)
    places = dict.fromkeys(code.inner_environments, empty) | {code.environment_name: environment}
    for name, held in places.items():
        ctypes.c_void_p.from_address(engine.get_global_value_address(name)).value = id(held)
    start = engine.get_function_address(code.python_name)
    kept = engine, empty
    call = functions.make_function(sys.modules[__name__], "kernel", "", start, environment, kept)
    return Entry(call, engine.get_function_address(code.plain_name) if code.plain_name else 0)


@cache
def package_digest() -> str:
    """Changes with any of the installed code, so that no machine code outlives an upgrade."""
    digest = hashlib.sha256()
    for folder, inner, names in os.walk(_PACKAGE):
        inner[:] = sorted(name for name in inner if name != "__pycache__")
        for name in sorted(name for name in names if name.endswith(".py")):
            with contextlib.suppress(OSError), open(f"{folder}/{name}", "rb", 0) as source:
                digest.update(source.read())
    return digest.hexdigest()


def _folders() -> list[Callable[[], Path]]:
    """The places that numba would use, in its order. Finding the user's own takes an import."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [lambda: Path(chosen, "scanviz")]

    def users() -> Path:
        from platformdirs import user_cache_path

        return user_cache_path("scanviz") / "machine-code"

    return [lambda: _PACKAGE / "__pycache__", users]


def _file_name(name: str) -> str:
    """Machines and installations that share a folder keep files of their own."""
    return f"{hashlib.sha256((_installation() + name).encode()).hexdigest()[:32]}.code"


@cache
def _installation() -> str:
    llvm, _ = _linker()
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    return repr((_PACKAGE, sys.implementation.cache_tag, sys.abiflags, processor, settings))


def _checksum(name: str, content: bytes) -> bytes:
    made_from = package_digest(), _numba_version(), np.__version__, name
    return hashlib.sha256(repr(made_from).encode() + content).digest()


@cache
def _numba_version() -> str:
    try:
        return _part_of_numba("_version").get_versions()["version"]
    except (ImportError, AttributeError):
        return ""


def _part_of_numba(name: str) -> ModuleType:
    """One module of numba, without the packages above it."""
    whole_name, package = f"numba.{name}", find_spec("numba")
    if whole_name in sys.modules:
        return sys.modules[whole_name]
    roots = (package and package.submodule_search_locations) or ()
    folders = [os.path.join(root, *name.split(".")[:-1]) for root in roots]
    if not (spec := PathFinder.find_spec(whole_name, folders)) or not spec.loader:
        raise ImportError(f"No module named {whole_name!r}")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    # An extension enters itself there, and numba's own import would then not bind it.
    sys.modules.pop(whole_name, None)
    return module


def _engine(llvm: ModuleType, assembly: str = "") -> Any:
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(assembly), machine)


_unpickled = cache(pickle.loads)


@cache
def _unpickler(llvm: ModuleType) -> Any:
    """Machine code holds its few Python constants as pickles. Numba's own reader imports numba.

    This one runs no Python, in which a Ctrl-C that came during the kernel would be raised.
    """
    assembly = f"""
        declare ptr @PyBytes_FromStringAndSize(ptr, i64)
        declare ptr @PyObject_CallFunctionObjArgs(ptr, ...)
        declare void @Py_DecRef(ptr)
        define ptr @unpickle(ptr %data, i32 %size, ptr %checksum) noinline optnone {{
            %length = sext i32 %size to i64
            %bytes = call ptr @PyBytes_FromStringAndSize(ptr %data, i64 %length)
            %loads = inttoptr i64 {id(_unpickled)} to ptr
            %value = call ptr (ptr, ...)
                @PyObject_CallFunctionObjArgs(ptr %loads, ptr %bytes, ptr null)
            call void @Py_DecRef(ptr %bytes)
            ret ptr %value
        }}
    """
    return _engine(llvm, assembly)


@cache
def _linker() -> tuple[ModuleType, ModuleType]:
    """LLVM with the symbols that numba gives it, and numba's maker of Python functions."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    functions, memory = _part_of_numba("_dynfunc"), _part_of_numba("core.runtime._nrt_python")
    memory.memsys_use_cpython_allocator()
    helpers = _part_of_numba("_helperlib").c_helpers | functions.c_helpers
    helpers["unpickle"] = _unpickler(llvm).get_function_address("unpickle")
    symbols = {f"numba_{name}": address for name, address in helpers.items()}
    for name, address in memory.c_helpers.items():
        symbols[name if name.startswith("_") else f"NRT_{name}"] = address
    for name, address in symbols.items():
        # The table is the whole process's, and a user's own use of numba may have filled it.
        if not llvm.address_of_symbol(name):
            llvm.add_symbol(name, address)
    # To numba's code these names are the classes. To Python's library they are pointers to them.
    for name, value in vars(builtins).items():
        if isinstance(value, type) and issubclass(value, BaseException):
            llvm.add_symbol(f"PyExc_{name}", id(value))
    return llvm, functions
