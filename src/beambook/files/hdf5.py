"""The datasets and attributes of an HDF5 file, which a MAT file of version 7.3 is too."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..model.recording import Matrix, Stored
from . import containers

_SMALL = 2**12  # values in a dataset that is read at once
_MOST_ITEMS = 100_000


def _lazy(dataset: Any, watch: containers.OpenFile, *, matlab: bool) -> Stored:
    """The numbers of a dataset. MATLAB's have their axes reversed, and none of length 1."""
    shape = dataset.shape
    axes = [axis for axis, length in enumerate(shape) if length > 1 or not matlab]

    def read(*at: slice) -> np.ndarray:
        index = dict(zip(axes, at, strict=True))
        with watch.unchanged(), containers.damage("HDF5"):
            part = dataset[tuple(index.get(axis, 0) for axis in range(len(shape)))]
        return containers.as_complex(part)

    dtype = containers.as_complex(np.empty(0, dataset.dtype)).dtype
    stored = Stored(tuple(shape[axis] for axis in axes), dtype, read)
    return stored.transpose() if matlab else stored


def _text(value: Any) -> np.ndarray:
    array = np.asarray(value)
    if array.dtype.kind in "SO" and all(isinstance(v, bytes | str) for v in array.flat):
        words = [v.decode(errors="replace") if isinstance(v, bytes) else v for v in array.flat]
        return np.reshape(words, array.shape)
    return array


def _value(dataset: Any, watch: containers.OpenFile, *, matlab: bool, nested: bool = False) -> Any:
    import h5py

    if not isinstance(dataset, h5py.Dataset) or not dataset.size:
        return None
    if dataset.external or dataset.is_virtual:
        raise ValueError(f"{dataset.name} keeps its values in other files, which are not opened")
    if any(mark in dataset.attrs for mark in ("MATLAB_empty", "MATLAB_object_decode")):
        return None
    is_text = matlab and dataset.attrs.get("MATLAB_class") in (b"char", "char")
    numeric = containers.as_complex(np.empty(0, dataset.dtype)).dtype.kind in "iufc"
    if numeric and not is_text and dataset.size > _SMALL and not nested:
        return _lazy(dataset, watch, matlab=matlab)
    if dataset.nbytes > containers.MAX_IN_MEMORY and not nested:
        return None
    value = dataset[()]
    if not matlab:
        return _text(value)
    if is_text:
        return np.squeeze(["".join(map(chr, row)) for row in np.atleast_2d(value).T])
    if h5py.check_ref_dtype(dataset.dtype):  # a cell array, or a field of a struct array
        cells = [] if nested else [dataset.file[reference] for reference in value.flat]
        containers.check_size(sum(getattr(c, "nbytes", 0) for c in cells), containers.MAX_BYTES)
        pieces = [_value(cell, watch, matlab=True, nested=True) for cell in cells]
        return pieces[0] if len(pieces) == 1 else pieces
    return np.squeeze(np.transpose(value))


def _attributes(item: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for key in item.attrs:
        try:
            yield f"{prefix}{key}", _text(item.attrs[key])
        except (OSError, TypeError):  # a type that h5py has no form for
            continue


def read_hdf5(file: Path, *, matlab: bool) -> dict[str, Matrix]:
    """Every array, by names like ``"scan.data"``, and attribute, like ``"scan.data.unit"``.

    Large arrays stay on disk, and the file stays open for as long as one of them is in use.
    """
    import h5py

    watch = containers.OpenFile(file)
    with containers.damage("MAT" if matlab else "HDF5"):
        root = h5py.File(file, "r")
        paths: list[str] = []
        root.visit(paths.append)
        if len(paths) > _MOST_ITEMS:
            raise ValueError(f"it has over {_MOST_ITEMS:,} items")
        found = {} if matlab else dict(_attributes(root, ""))
        for path in paths:
            item, name = root[path], path.replace("/", ".")
            if matlab and (path.startswith("#") or "MATLAB_sparse" in item.parent.attrs):
                continue
            found[name] = _value(item, watch, matlab=matlab)
            found.update({} if matlab else _attributes(item, f"{name}."))
        return dict(containers.flatten(found))
