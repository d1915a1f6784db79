"""Read the arrays in NumPy's and MATLAB's binary files. Nothing here unpickles."""

import os
import warnings
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from ._contents import MAX_BINARY_BYTES, Contents, Entry, check_size

_PICKLED = "pickled Python objects, which are never loaded"
_MATLAB_NUMBERS = ("double", "single", "int", "uint")
_COMPRESSED = 15  # miCOMPRESSED, in the tag of a MAT file's element
_DEEPEST = 16


def _add(contents: Contents, name: str, values: Any) -> None:
    """File an array under its name, and each field or cell of it under a name of its own."""
    if type(values).__name__.startswith("Matlab") or not isinstance(values, np.ndarray):
        contents.skipped[name] = "an object or a sparse matrix; save it as a plain array"
    elif values.dtype.names:
        for part in values.dtype.names:
            _add(contents, f"{name}.{part}" if name else part, values[part])
    elif values.dtype.kind == "O":
        for k, cell in enumerate(values.ravel(order="F"), start=1):
            _add(contents, name if values.size == 1 else f"{name}{{{k}}}", cell)
    elif values.dtype.kind in "iufc" and values.size:
        contents.entries.append(Entry(name, np.squeeze(values)))
    elif values.dtype.kind == "U" and values.size == 1:
        contents.texts[name] = str(values.item())
    elif values.dtype.kind in "iufc":
        contents.entries.append(Entry(name, values.ravel()))
    else:
        contents.skipped[name] = f"{values.dtype.name} values"


def read_npy(path: Path) -> Contents:
    contents = Contents()
    with path.open("rb") as file:
        _add_npy(contents, "", file, path.stat().st_size)
    return contents


def read_npz(path: Path) -> Contents:
    contents = Contents()
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise ValueError(
                "it is a workbook or an archive with no NumPy arrays; save the sheet as CSV, or "
                "unpack the archive"
            )
        check_size(sum(m.file_size for m in members), MAX_BINARY_BYTES, "it unpacks to")
        for member in members:
            with archive.open(member) as file:
                _add_npy(contents, member.filename.removesuffix(".npy"), file, member.file_size)
    return contents


def _add_npy(contents: Contents, name: str, file: Any, size: int) -> None:
    npy = np.lib.format
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    except ValueError as error:
        raise EOFError(error) from None
    if dtype.hasobject:
        contents.skipped[name] = _PICKLED
        return
    needed, present = int(np.prod(shape, dtype=object)) * dtype.itemsize, size - file.tell()
    if present < needed:
        raise EOFError(f"{present:,} of its array's {needed:,} bytes are there")
    if present > needed:
        raise ValueError("it has more after its first array; save several arrays with np.savez")
    file.seek(0)
    _add(contents, name, npy.read_array(file, allow_pickle=False))


def read_mat(path: Path) -> Contents:
    """A MAT file of version 4 to 7."""
    from scipy.io import loadmat

    contents = Contents()
    with path.open("rb") as file:
        check_size(_unpacked_size(file), MAX_BINARY_BYTES, "it unpacks to")
        file.seek(0)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                variables = loadmat(file)
        except ValueError as error:
            raise EOFError(error) from None
    for name, values in variables.items():
        if not name.startswith("__"):
            _add(contents, name, values)
    return contents


def _unpacked_size(file: Any) -> int:
    """Add up the sizes in the tags of a version 5 to 7 file, without inflating the rest."""
    order: Any = {b"IM": "little", b"MI": "big"}.get(file.read(128)[126:])
    total, end = 0, os.fstat(file.fileno()).st_size
    while order and (tag := file.read(8)):
        size = int.from_bytes(tag[4:], order)
        following = file.tell() + size
        if len(tag) < 8 or following > end:
            raise EOFError(f"it ends at byte {end:,}, inside a variable")
        if int.from_bytes(tag[:4], order) == _COMPRESSED:
            size = int.from_bytes(zlib.decompressobj().decompress(file.read(1024), 8)[4:], order)
        total += size
        file.seek(following)
    return total


def read_hdf5(path: Path) -> Contents:
    """A MAT file of version 7.3, or any other HDF5 file."""
    import h5py

    contents, total = Contents(), 0

    def visit(name: str, node: Any, depth: int) -> None:
        nonlocal total
        kind = node.attrs.get("MATLAB_class", "")
        kind = kind.decode() if isinstance(kind, bytes) else str(kind)
        plain = kind in ("", "struct", "cell", "char") or kind.startswith(_MATLAB_NUMBERS)
        if not plain or "MATLAB_sparse" in node.attrs or depth > _DEEPEST:
            contents.skipped[name] = f"a MATLAB {kind or 'object'}; save it as a plain array"
        elif isinstance(node, h5py.Group):
            for part in node:
                inside = isinstance(node.get(part, getlink=True), h5py.HardLink)
                if inside and not part.startswith("#"):
                    visit(f"{name}.{part}" if name else part, node[part], depth + 1)
        elif not isinstance(node, h5py.Dataset) or node.external or node.is_virtual:
            contents.skipped[name] = "kept outside the file"
        elif node.attrs.get("MATLAB_empty") or node.shape is None:
            _add(contents, name, np.empty(0))  # what is stored is its shape
        else:
            total += node.nbytes
            check_size(total, MAX_BINARY_BYTES, "it unpacks to at least")
            values = np.asarray(node[()])
            if h5py.check_ref_dtype(node.dtype):
                for k, cell in enumerate(values.ravel(), start=1):
                    visit(f"{name}{{{k}}}", node.file[cell], depth + 1)
            elif kind == "char":
                contents.texts[name] = "".join(map(chr, values.ravel()[:200]))
            else:
                if values.dtype.names == ("real", "imag"):
                    values = values["real"] + 1j * values["imag"]
                # MATLAB lists an array's dimensions in the opposite order.
                _add(contents, name, values.T if kind else values)

    with h5py.File(path, "r", locking=False) as file:
        visit("", file, 0)
    return contents
