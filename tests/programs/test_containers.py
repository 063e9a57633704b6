"""One vector as people really save it, and files that are something else or past a limit."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import resource
import signal
import struct
import subprocess
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy
import pytest
import scipy.io
import scipy.sparse
from support import (
    CERTIFICATES,
    ENVIRONMENT,
    FAULTS,
    error,
    in_little_memory,
    report,
    run,
    unpacked,
    zstd,
)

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


def sparse73(hdf: h5py.File) -> h5py.Group:
    group = hdf.create_group("params")
    group.attrs["MATLAB_sparse"] = len(VECTOR)
    group["data"] = VECTOR
    return group


SAVED = {
    "v7.3-struct": lambda: mat73(lambda hdf: hdf.create_dataset("result/x", data=VECTOR[None])),
    "v5-struct": lambda: mat({"result": {"q": 5, "note": "", "best": {"x": VECTOR}}}),
    "v5-compressed-struct": lambda: mat(
        {"result": {"params": VECTOR, "gradient": VECTOR * 2}}, do_compression=True
    ),
    "v5-cell": lambda: mat({"runs": numpy.array(["first", VECTOR], dtype=object)}),
    "v5-struct-beside-params": lambda: mat({"params": VECTOR, "old": {"params": VECTOR * 2}}),
    "v4-other-name": lambda: mat({"q": 5.0, "x": VECTOR}, format="4"),
    "npy-after-another": lambda: written(numpy.save, 5) + written(numpy.save, VECTOR),
    "npz-beside-a-pickle": lambda: written(numpy.savez, x=VECTOR, options={"rate": 1}),
    "gzip": lambda: gzip.compress(written(numpy.savetxt, VECTOR)),
    "gzip-in-two-streams": lambda: b"".join(map(gzip.compress, [b"x\n", SAVED["row"]()])),
    "json-pair": lambda: json.dumps([{"neg_omega": -2.4}, {"best_x": VECTOR.tolist()}]).encode(),
    "json-in-gzip": lambda: gzip.compress(json.dumps({"x": VECTOR.tolist()}).encode()),
    "numpy-scalars": lambda: str([f"np.float64({x})" for x in TEXTS]).replace("'", "").encode(),
    "index-column": lambda: "\n".join(f"{i},{x}" for i, x in enumerate(TEXTS)).encode(),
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


@pytest.mark.parametrize(
    "name",
    [
        "octave-struct-beside-params.mat",
        "hexadecimal.txt",
        "semicolon-in-a-comment.csv",
        "heading-0.csv",
        "index-column.csv",
        "numpy-print.txt",
        "best-x.json",
        "named-x.mat",
        "with-history.npz",
    ],
)
def test_what_release_1_2_refused_or_misread(name: str) -> None:
    result = run("certify", FAULTS / name, "--q", 5, "--json")
    assert float(json.loads(result.stdout)["omega"]) == pytest.approx(2.3743260644, abs=1e-10)
    assert "certify:" not in result.stderr


def test_matlab_7_3_is_read_when_sigchld_is_ignored() -> None:
    Path("file").write_bytes(SAVED["v7.3"]())
    found = report(
        "certify",
        "file",
        "--q",
        5,
        preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN),
    )
    assert found["k"] == 2


def test_matlab_7_3_is_read_where_files_cannot_be_locked(monkeypatch: pytest.MonkeyPatch) -> None:
    source = b"#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-ono-locks.so"], input=source, check=True
    )
    monkeypatch.setitem(ENVIRONMENT, "LD_PRELOAD", str(Path("no-locks.so").resolve()))
    monkeypatch.setitem(ENVIRONMENT, "HDF5_USE_FILE_LOCKING", "TRUE")
    Path("file").write_bytes(SAVED["v7.3"]())
    assert report("optimize", "--evaluate", "--from", "file", "--q", 5)["k"] == 2


def test_an_export_is_the_same_in_every_time_zone(monkeypatch: pytest.MonkeyPatch) -> None:
    exports = set()
    for index, zone in enumerate(["UTC0", "EAST-13", "WEST11"]):
        monkeypatch.setitem(ENVIRONMENT, "TZ", zone)
        run("certify", CERTIFICATES / "level2.json.zst", "--export", f"{index}.npz")
        exports.add(Path(f"{index}.npz").read_bytes())
    assert len(exports) == 1


def test_our_own_files_are_not_read_from_gzip() -> None:
    Path("file").write_bytes(gzip.compress(unpacked(CERTIFICATES / "level2.json.zst")))
    assert "gunzip" in error("certify", "file")
    assert "gunzip" in error("verify", "file")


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
    "gzip data is cut off": lambda: SAVED["gzip"]()[:-3],
    "params: is a sparse matrix": lambda: mat({"params": scipy.sparse.csc_matrix(VECTOR)}),
    "a sparse matrix": lambda: mat({"x": scipy.sparse.csc_matrix(VECTOR)}, format="4"),
    "sparse matrix": lambda: mat73(sparse73),
    "toarray()": lambda: written(scipy.sparse.save_npz, scipy.sparse.csr_matrix(VECTOR + 1)),
    "full()": lambda: b"# name: x\n# type: sparse matrix\n# nnz: 0\n# rows: 333\n# columns: 1\n",
    '"x", "old.params"': lambda: mat({"x": VECTOR, "old": {"params": VECTOR}}),
    '"array 1", "array 2"': lambda: written(numpy.save, VECTOR) * 2,
    "file: is cut off or damaged": lambda: archive({"a.npy": SAVED["npy"](), "b.npy": "junk"}),
    'entry 0, "1\\x002"': lambda: fractions(["1\0002"] * 318, ["1"] * 318),
    "bzip2": lambda: bz2.compress(b"1 2 3"),
    "a Python pickle": lambda: pickle.dumps(VECTOR),
    "pickled Python objects": lambda: written(numpy.save, VECTOR.astype(object)),
    "save it as float64": lambda: written(numpy.save, VECTOR.astype(complex)),
    "9 by 37": lambda: written(numpy.save, VECTOR.reshape(9, 37)),
    "real numbers": lambda: mat({"params": VECTOR * 1j}),
    "no variable `params`": lambda: mat73(lambda hdf: hdf.create_dataset("x", data=VECTOR[1:])),
    "cut off or damaged": lambda: params73(data=VECTOR[None])[:1500],
    "an HDF5 file, but not MATLAB's": lambda: params73(data=VECTOR[None])[512:],
    "Octave's binary format": lambda: b"Octave-1-L\0\6\0\0\0params",
    "a web page": lambda: b"\n\n<!DOCTYPE html><html>",
    "Git LFS": lambda: b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n",
    "an Excel workbook": lambda: archive({"xl/workbook.xml": ""}),
    '"a", "b"': lambda: written(numpy.savez, a=VECTOR, b=VECTOR),
    "is cut off": lambda: written(numpy.savez, VECTOR)[:-30],
    "or damaged": lambda: flipped(written(numpy.savez, VECTOR), 2000),
    "No password": lambda: with_zip_field(8, 1),
    "method not supported": lambda: with_zip_field(10, 98),
    "xz data is cut off": lambda: lzma.compress(written(numpy.savez, VECTOR))[:-9],
    "JSON compressed with xz": lambda: lzma.compress(b"{}"),
    "a Jupyter notebook": lambda: b'{"cells": []}',
    "binary data of no kind": lambda: bytes(range(200, 256)) + b"\1\2\3",
    "not a list of numbers": lambda: b"Dear referee,\n",
    '"column 1", "column 2"': lambda: "\n".join(f"{x},{x}" for x in TEXTS).encode(),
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


def struct_that_claims_a_gigabyte() -> bytes:
    file = mat({"s": {"x": VECTOR}})
    packed = zlib.compress(file[128:132] + struct.pack("<I", 2**30) + file[136:])
    return file[:128] + struct.pack("<II", 15, len(packed)) + packed


BOMBS = {
    "unpacks to more than the limit of 536870912": lambda: (
        lzma.compress(b"0\n" * 2**23, preset=0) * 65
    ),
    "more than the limit of 536870912": lambda: zstd(b"0\n" * 2**23) * 65,
    "unpacks to more than the limit of 1073741824": lambda: (
        gzip.compress(b"0\n" * 2**23, compresslevel=1) * 65
    ),
    "structs and cell arrays unpack to more": struct_that_claims_a_gigabyte,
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


@pytest.mark.parametrize(
    ("chunks_of_zeros", "message"), [(2, "is cut off or damaged"), (250, "unpacks to more than")]
)
def test_a_packed_file_is_looked_at_before_it_takes_room(
    chunks_of_zeros: int, message: str
) -> None:
    zeros = lzma.compress(bytes(2**24), preset=0)
    Path("file").write_bytes(lzma.compress(b"PK\3\4") + zeros * chunks_of_zeros)

    def allow_only_small_files() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**16, 2**16))

    assert message in error("certify", "file", "--q", 5, preexec_fn=allow_only_small_files)
