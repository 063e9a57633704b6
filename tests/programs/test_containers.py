"""One vector as people really save it, and files that are something else or past a limit."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import struct
import zipfile
from pathlib import Path

import h5py
import numpy
import pytest
import scipy.io
from support import FAULTS, error, in_little_memory, report, zstd

VECTOR = scipy.io.loadmat(FAULTS / "k2-on-the-x-axis.mat")["params"].ravel()
TEXTS = [repr(x) for x in VECTOR.tolist()]
OMEGA = 3.255469282103531


def written(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def mat(variables, **options):
    return written(scipy.io.savemat, variables, **options)


def mat73(fill):
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as hdf:
        fill(hdf).attrs["MATLAB_class"] = numpy.bytes_("double")
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM"
    return header + file.getvalue()[len(header) :]


def params73(**options):
    return mat73(lambda hdf: hdf.create_dataset("params", **options))


def octave(name, texts):
    heading = f"# name: {name}\n# type: matrix\n# rows: 1\n# columns: {len(texts)}\n"
    return f"{heading} {' '.join(texts)}\n\n\n"


SAVED = {
    "v7.3": lambda: params73(data=VECTOR[None]),
    "v7.3-compressed": lambda: params73(data=VECTOR[:, None], compression="gzip"),
    "v4": lambda: mat({"note": "x", "params": VECTOR}, format="4"),
    "v4-twice": lambda: (
        mat({"params": VECTOR * 2}, format="4") + mat({"params": VECTOR}, format="4")
    ),
    "v4-big-endian": lambda: (
        struct.pack(">5i7s", 1000, len(VECTOR), 1, 0, 7, b"params") + VECTOR.astype(">f8").tobytes()
    ),
    "v5-other-header": lambda: b"[Julia] MAT.jl".ljust(116) + mat({"params": VECTOR})[116:],
    "v5-twice": lambda: mat({"params": "text"}) + mat({"params": VECTOR})[128:],
    "v5-in-zstd": lambda: zstd(mat({"params": VECTOR})),
    "octave-twice": lambda: (
        "# Created by Octave\n"
        + octave("params", ["1"])
        + octave("params", TEXTS)
        + octave("q", ["5"])
    ).encode(),
    "npy": lambda: written(numpy.save, VECTOR),
    "npy-column-big-endian": lambda: written(numpy.save, VECTOR[:, None].astype(">f8")),
    "npy-in-xz": lambda: lzma.compress(written(numpy.save, VECTOR)),
    "npz-one-vector": lambda: written(numpy.savez, VECTOR, q=5),
    "npz-params": lambda: written(numpy.savez_compressed, other=VECTOR * 2, params=VECTOR),
    "column": lambda: written(numpy.savetxt, VECTOR, header="params"),
    "row": lambda: "  ".join(TEXTS).encode(),
    "csv-row": lambda: (",".join(TEXTS) + "\r\n").encode("utf-8-sig"),
    "csv-heading": lambda: "\r\n".join(
        ["My point, k = 2", "params", *(f'"{x}"' for x in TEXTS)]
    ).encode(),
    "csv-semicolons": lambda: ";".join(TEXTS).replace(".", ",").encode(),
    "utf16": lambda: "\r\n".join(TEXTS).encode("utf-16"),
    "fortran": lambda: "\n".join(f"{x:+.17E}".replace("E", "D") for x in VECTOR).encode(),
    "json-list": lambda: json.dumps(VECTOR.tolist()).encode(),
}


@pytest.mark.parametrize("make", SAVED.values(), ids=SAVED)
def test_the_same_vector_gives_the_same_bound(make):
    Path("file.json").write_bytes(make())
    assert float(report("certify", "file.json", "--q", 5)["omega"]) == pytest.approx(
        OMEGA, abs=1e-14
    )
    assert report("certify", "-", "--q", 5, input=make())["k"] == 2


def archive(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as out:
        for name, data in members.items():
            out.writestr(name, data)
    return file.getvalue()


def npy_header(dtype, *shape):
    return written(
        numpy.lib.format.write_array_header_1_0,
        {"descr": dtype, "fortran_order": False, "shape": shape},
    )


def flipped(data, index):
    return data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :]


def fractions(numerators, denominators):
    return written(numpy.savez, numerators=numerators, denominators=denominators)


def with_zip_field(offset, value):
    """An .npz with one byte changed in its member's entry in the directory."""
    data = bytearray(written(numpy.savez, VECTOR))
    data[data.rindex(b"PK\1\2") + offset] = value
    return bytes(data)


REFUSED = {
    "gzip": lambda: gzip.compress(b"1 2 3"),
    "bzip2": lambda: bz2.compress(b"1 2 3"),
    "a Python pickle": lambda: pickle.dumps(VECTOR),
    "pickled Python objects": lambda: written(numpy.save, VECTOR.astype(object)),
    "save it as float64": lambda: written(numpy.save, VECTOR.astype(complex)),
    "9 by 37": lambda: written(numpy.save, VECTOR.reshape(9, 37)),
    "real numbers": lambda: mat({"params": VECTOR * 1j}),
    "no variable `params`": lambda: mat73(lambda hdf: hdf.create_dataset("x", data=VECTOR[None])),
    "cut off or damaged": lambda: params73(data=VECTOR[None])[:1500],
    "an HDF5 file, but not MATLAB's": lambda: params73(data=VECTOR[None])[512:],
    "Octave's binary format": lambda: b"Octave-1-L\0\6\0\0\0params",
    "a web page": lambda: b"\n\n<!DOCTYPE html><html>",
    "Git LFS": lambda: b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n",
    "an Excel workbook": lambda: archive({"xl/workbook.xml": ""}),
    '"a.npy", "b.npy"': lambda: written(numpy.savez, a=VECTOR, b=VECTOR),
    "is cut off": lambda: written(numpy.savez, VECTOR)[:-30],
    "or damaged": lambda: flipped(written(numpy.savez, VECTOR), 2000),
    "No password": lambda: with_zip_field(8, 1),
    "method not supported": lambda: with_zip_field(10, 98),
    "xz data is cut off": lambda: lzma.compress(written(numpy.savez, VECTOR))[:-9],
    "JSON compressed with xz": lambda: lzma.compress(b"{}"),
    "a Jupyter notebook": lambda: b'{"cells": []}',
    "binary data of no kind": lambda: bytes(range(200, 256)) + b"\1\2\3",
    "not a list of numbers": lambda: b"Dear referee,\n",
    "leave out any index": lambda: "\n".join(f"{i},{x}" for i, x in enumerate(TEXTS)).encode(),
    'line 3: "oops"': lambda: "\n".join([*TEXTS[:2], "oops", *TEXTS[3:]]).encode(),
    "6749814 for level 4 (DeepMind), 6759 for level 3": lambda: b"1 2 3",
    "denominator of entry 0 is 0": lambda: fractions(["1"] * 318, ["0"] * 318),
    '"0.5", is no integer': lambda: fractions(["0.5"] * 318, ["1"] * 318),
    "but 2 denominators": lambda: fractions(["1"] * 318, ["1"] * 2),
    "entry 0 is negative": lambda: written(numpy.save, numpy.r_[VECTOR[:15], -1e-7, VECTOR[16:]]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_refused_is_named(message):
    Path("file").write_bytes(REFUSED[message]())
    assert message in error("certify", "file", "--q", 5)
    assert "valid JSON" not in error("verify", "file")


def zip_that_claims(size):
    data = bytearray(archive({"params.npy": npy_header("<f8", 333) + bytes(8 * 333)}))
    directory = data.index(b"PK\1\2")
    struct.pack_into("<I", data, directory + 24, 0xFFFFFFFF)
    struct.pack_into("<H", data, directory + 30, 12)
    end = data.index(b"PK\5\6")
    struct.pack_into("<I", data, end + 12, end - directory + 12)
    return bytes(data[:end] + struct.pack("<HHQ", 1, 8, size) + data[end:])


def xz_with_a_huge_dictionary():
    data = bytearray(lzma.compress(b"1 2 3"))
    data[16] = 36
    data[20:24] = struct.pack("<I", zipfile.crc32(data[12:20]))
    return bytes(data)


BOMBS = {
    "unpacks to more than the limit of 4294967296": lambda: (
        lzma.compress(b"PK\3\4") + lzma.compress(bytes(2**24), preset=0) * 257
    ),
    "unpacks to more than the limit of 1073741824": lambda: (
        lzma.compress(b"0\n" * 2**23, preset=0) * 65
    ),
    "more than the limit of 1073741824": lambda: zstd(b"0\n" * 2**23) * 65,
    "needs more than the limit": xz_with_a_huge_dictionary,
    "a member unpacks to more": lambda: zip_that_claims(2**40),
    "10000 members": lambda: archive(dict.fromkeys(map(str, range(10_001)), "")),
    "10000 variables": lambda: mat({"x": 1}) + mat({"x": 1})[128:] * 10_000,
    "limit of 20000000 entries": lambda: archive(
        {"a.npy": npy_header("<f8", 10**12) + bytes(2**24)}
    ),
    "20000000 entries": lambda: zstd(b"0\n" * 20_000_001),
    "past the limit of 20000000": lambda: params73(shape=(1, 10**11), dtype="f8", chunks=(1, 999)),
    "has 19999999 entries": lambda: npy_header("<f8", 19_999_999),
    "an item is past the limit": lambda: archive(
        {"numerators.npy": npy_header("|S2000000000", 318)}
    ),
    "a field is past the limit": lambda: b"1" * 10**6,
    "header is past the limit": lambda: b"\x93NUMPY\2\0\xff\xff\xff\xff",
}


@pytest.mark.parametrize("message", BOMBS)
def test_a_bomb_is_refused_in_little_memory(message):
    Path("file").write_bytes(BOMBS[message]())
    assert message in in_little_memory("certify", "file", "--q", 5)
