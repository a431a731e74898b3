"""Opening users' files: what kind each is, how large it may be, and the variables in it."""

import os
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..model.checks import listing, option

PathLike = str | os.PathLike[str]

MAX_BYTES = 16 * 2**30
_SIGNATURES = {
    b"\x93NUMPY": "npy",
    b"PK\x03\x04": "npz",
    b"PK\x05\x06": "npz",
    b"MATLAB 5.0 MAT": "mat",
    b"MATLAB 7.3 MAT": "mat",
    **dict.fromkeys([b"RIFF", b"RIFX", b"RF64", b"riff.", b"fLaC"], "sound"),
}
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
        raise ValueError(f"{file}: {error}") from None


def kind_of(file: Path) -> str:
    """``"npy"``, ``"npz"``, ``"mat"``, ``"sound"`` or ``"text"``, from the first bytes."""
    with file.open("rb") as stream:
        start = stream.read(128)
    if start[126:] in (b"IM", b"MI") and b"\0" in start[124:126]:
        return "mat"
    kind = next((kind for mark, kind in _SIGNATURES.items() if start.startswith(mark)), "text")
    if kind == "text" and file.suffix.lower() in (".mat", ".npy", ".npz"):
        hint = "save -v7" if file.suffix.lower() == ".mat" else "numpy.save or numpy.savez"
        raise ValueError(f"it does not start as a {file.suffix} file does. Write it with {hint}.")
    return kind


def check_size(n_bytes: int, limit: int) -> None:
    if n_bytes > limit:
        raise ValueError(
            f"it holds {n_bytes / 2**20:,.0f} MiB; the limit is {limit / 2**20:,.0f} MiB. "
            "Save the part that you need in a file of its own."
        )


@contextmanager
def _damage(kind: str) -> Iterator[None]:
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
    import h5py

    if h5py.is_hdf5(file):
        items: list[Any] = []
        with h5py.File(file) as root:
            root.visititems(lambda _, item: items.append(item))
            return sum(item.nbytes for item in items if isinstance(item, h5py.Dataset))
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


def _flatten(value: Any, name: str = "") -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, Mapping):
        for key in sorted(value):
            if not key.startswith("__"):
                yield from _flatten(value[key], f"{name}.{key}" if name else key)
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
    import pymatreader

    with _damage("MAT"):
        size = _unpacked_mat_size(file)
    check_size(size, MAX_BYTES)
    with _damage("MAT"), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about the objects that are left out
        return dict(_flatten(pymatreader.read_mat(file)))


def read_variables(file: Path, kind: str) -> dict[str, np.ndarray]:
    """The arrays in a MAT, NPZ or NPY file. An NPY file's one array takes the name ``""``."""
    if kind == "mat":
        return read_mat(file)
    if kind == "npy":
        check_size(file.stat().st_size, MAX_BYTES)
        with _damage("NPY"):
            np.load(file, mmap_mode="r")  # fails at once if the header promises too much
            return dict(_flatten(np.load(file)))
    with _damage("NPZ"), zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    if not all(member.filename.endswith(".npy") for member in members):
        raise ValueError("it is a workbook or a ZIP archive, not NPZ. Save a sheet as CSV.")
    check_size(sum(member.file_size for member in members), MAX_BYTES)
    with _damage("NPZ"), file.open("rb") as stream:
        return dict(_flatten(dict(np.load(stream))))


def choose(names: list[str], variables: Mapping[str, np.ndarray], what: str, flag: str) -> str:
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


def within(variables: Mapping[str, np.ndarray], variable: str | None) -> list[str]:
    """The names of the numeric variables that are `variable`, or fields of it. None takes all."""
    numeric = [name for name, value in variables.items() if value.dtype.kind != "U"]
    names = [n for n in numeric if variable is None or f".{variable}." in f".{n}."]
    if variable is not None and not names:
        raise ValueError(f"it has no numeric variable {variable!r}; it has {listing(numeric)}.")
    return [variable] if variable in names else names
