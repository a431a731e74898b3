"""Opening users' files: how large each may be, and the variables in it."""

import os
import struct
import threading
import traceback
import warnings
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..model.checks import listing, option
from ..model.recording import Matrix, Stored

PathLike = str | os.PathLike[str]

MAX_BYTES = 16 * 2**30
MAX_IN_MEMORY = 256 * 2**20  # more than this stays in its sound or HDF5 file
_PARTS = {("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q")}
_COMPRESSED = 15  # the type of a zlib element in a version 5 to 7 MAT file


@contextmanager
def reading(path: PathLike) -> Iterator[Path]:
    """Check that `path` is a file, and put its name before any error of the block."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path is a {type(path).__name__}; expected a file's name.")
    file = Path(path)
    try:
        if not file.is_file():
            raise ValueError("this is not a file." if file.exists() else "there is no such file.")
        if file.stat().st_size == 0:
            raise ValueError("the file is empty.")
        yield file
    except OSError as error:
        raise ValueError(f"{file}: cannot read it: {error.strerror or error}.") from None
    except MemoryError:
        raise ValueError(f"{file}: it does not fit in memory. Save a shorter piece.") from None
    except ValueError as error:
        traceback.clear_frames(error.__traceback__)  # or a notebook keeps an HDF5 file locked
        raise ValueError(f"{file}: {str(error).removeprefix(f'{file}: ')}") from None


class OpenFile:
    """A file that threads and forked processes can read at once, for as long as it is in use."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, threading.Lock()
        self._stream = path.open("rb", buffering=0)
        weakref.finalize(self, self._stream.close)
        self.size, self._time = self._state()

    def _state(self) -> tuple[int, int]:
        status = os.fstat(self._stream.fileno())
        return status.st_size, status.st_mtime_ns

    def read(self, start: int, count: int) -> bytes:
        if hasattr(os, "pread"):
            return os.pread(self._stream.fileno(), count, start)
        with self._lock:
            self._stream.seek(start)
            return self._stream.read(count)

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        """Check that nothing has written to the file, and put its name before any error."""
        try:
            if self._state() != (self.size, self._time):
                raise ValueError(
                    "it has changed since it was opened. Read it again, or a copy if it is still "
                    "being written."
                )
            yield
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from None


def check_size(n_bytes: int, limit: int) -> None:
    if n_bytes > limit:
        raise ValueError(
            f"it holds {n_bytes / 2**20:,.0f} MiB; the limit is {limit / 2**20:,.0f} MiB. "
            "Save the part that you need in a file of its own."
        )


@contextmanager
def damage(kind: str) -> Iterator[None]:
    """A damaged file raises any of a dozen errors inside its library. Make them one."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        detail = " ".join(str(error).split())
        if "pickle" in detail or "Python objects" in detail:
            raise ValueError(
                "it holds Python objects, which are never unpickled. Save plain numeric arrays."
            ) from None
        raise ValueError(f"it is not a readable {kind} file ({detail}).") from None


def _unpacked_mat_size(file: Path) -> int:
    """The bytes that a MAT file's variables take, from their headers alone."""
    total = 0
    with file.open("rb") as stream:
        tag = struct.Struct("<II" if stream.read(128).endswith(b"IM") else ">II")
        while len(head := stream.read(8)) == 8:
            element, size = tag.unpack(head)
            end = stream.tell() + size
            if element == _COMPRESSED:
                size = tag.unpack(zlib.decompressobj().decompress(stream.read(1024), 8))[1]
            total += size
            stream.seek(end)
    return total


def as_complex(value: np.ndarray) -> np.ndarray:
    """Records of a real and an imaginary part as complex numbers. Others are left as they are."""
    names = value.dtype.names or ()
    if tuple(name.lower() for name in names) not in _PARTS:
        return value
    return joined(*(value[name] for name in names))


def joined(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    whole = np.empty(real.shape, np.result_type(real, imaginary, np.complex64))
    whole.real, whole.imag = real, imaginary
    return whole


def flatten(value: Any, name: str = "") -> Iterator[tuple[str, Matrix]]:
    """The numbers and text in nested mappings and records, with their dotted names."""
    if isinstance(value, Stored):
        yield name, value
        return
    if isinstance(value, np.ndarray):
        value = as_complex(value)
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, Mapping):
        for key in sorted(value):
            if not key.startswith("__"):
                yield from flatten(value[key], f"{name}.{key}" if name else key)
        return
    try:
        array = np.asarray(value)
    except ValueError:  # a cell array of unequal pieces
        return
    if array.dtype.kind in "biufcU" and array.size:
        yield name, array


def read_mat(file: Path) -> dict[str, np.ndarray]:
    """The numbers and text in a MAT file of version 5 to 7.3, by names like ``"scan.array.x"``.

    Axes are in MATLAB's order, without those of length 1. Empty values and objects are left out.
    MATLAB stores whole doubles as small integers, so convert before doing arithmetic.
    """
    variables = read_variables(file, "mat")
    check_size(sum(value.size * value.dtype.itemsize for value in variables.values()), MAX_BYTES)
    return {name: np.asarray(value) for name, value in variables.items()}


def _read_old_mat(file: Path) -> dict[str, Matrix]:
    import pymatreader

    with damage("MAT"):
        size = _unpacked_mat_size(file)
    check_size(size, MAX_BYTES)
    with damage("MAT"), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about the objects that are left out
        return dict(flatten(pymatreader.read_mat(file)))


def read_variables(file: Path, kind: str) -> dict[str, Matrix]:
    """The arrays in a MAT, HDF5, NPZ or NPY file. An NPY file's one array has the name ``""``."""
    if kind in ("mat", "hdf5"):
        from h5py import is_hdf5

        from .hdf5 import read_hdf5

        with file.open("rb") as stream:
            newer = kind == "hdf5" or stream.read(10) == b"MATLAB 7.3" or is_hdf5(file)
        return read_hdf5(file, matlab=kind == "mat") if newer else _read_old_mat(file)
    if kind == "npy":
        check_size(file.stat().st_size, MAX_BYTES)
        with damage("NPY"):
            np.load(file, mmap_mode="r")  # fails at once if the header promises too much
            return dict(flatten(np.load(file)))
    with damage("NPZ"), zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    check_size(sum(member.file_size for member in members), MAX_BYTES)
    with damage("NPZ"), file.open("rb") as stream:
        return dict(flatten(dict(np.load(stream))))


def choose(names: list[str], variables: Mapping[str, Matrix], what: str, flag: str) -> str:
    """The one entry of `names`, or an error that says how to choose among `variables`."""
    if len(names) == 1:
        return names[0]
    if names:
        raise ValueError(
            f"{listing(names)} could each be the {what}. "
            f"Choose with {option('variable', names[0], flag)}."
        )
    largest = sorted(variables, key=lambda name: -variables[name].size)
    held = ", ".join(f"{name or 'an array'} {variables[name].shape}" for name in largest[:8])
    raise ValueError(f"found no {what}; it holds {held or 'no numbers'}.")


def within(
    variables: Mapping[str, Matrix], variable: str | None, *, text: bool = False
) -> list[str]:
    """The names of the numeric variables that are `variable`, or fields of it. None takes all."""
    numeric = [name for name, value in variables.items() if text or value.dtype.kind != "U"]
    variable = variable and variable.strip("/").replace("/", ".")
    names = [n for n in numeric if variable is None or f".{variable}." in f".{n}."]
    if variable is not None and not names:
        raise ValueError(f"it has no numeric variable {variable!r}; it has {listing(numeric)}.")
    return [variable] if variable in names else names
