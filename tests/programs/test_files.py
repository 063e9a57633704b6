"""Files as people really save them, and files that are past a limit."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from support import CASES, ROOT, error, evaluate, in_little_memory, load, report, run, save, zstd

SOLUTION = CASES / "level2-q6.json"
RELEASED = ROOT / "tests/released/v1"


def reversed_keys(text):
    return json.dumps(json.loads(text, object_pairs_hook=lambda pairs: dict(pairs[::-1])))


ENCODINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16-big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf16-unmarked": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: json.dumps(json.loads(text), indent=1).replace("\n", "\r\n").encode(),
    "compressed": lambda text: zstd(text.encode()),
    "compressed-utf16": lambda text: zstd(text.encode("utf-16")),
    "key-order": lambda text: reversed_keys(text).encode(),
    "whole-numbers-with-a-point": lambda text: re.sub(
        r"(?<=[\[,:])(\d+)(?=[\],}])", r"\1.0", text
    ).encode(),
    "quoted": lambda text: json.dumps(json.loads(text, parse_int=str, parse_float=str)).encode(),
    "exponents": lambda text: re.sub(
        r"\b0\.(\d+)\b", lambda m: f"{int(m[1])}E-{len(m[1])}", text
    ).encode(),
    "fractions": lambda text: re.sub(
        r"\b0\.(\d+)\b", lambda m: f'"{m[1]}/{10 ** len(m[1])}"', text
    ).encode(),
    "extra-keys": lambda text: json.dumps(
        {**json.loads(text), "search": [None], "by": "é"}
    ).encode(),
}


@pytest.mark.parametrize("encode", ENCODINGS.values(), ids=ENCODINGS)
def test_encodings_change_nothing(encode, certificate_of):
    certificate = certificate_of(SOLUTION)
    expected = report("verify", certificate)["omega_exact"]
    Path("file.txt").write_bytes(encode(SOLUTION.read_text()))
    assert report("certify", "file.txt")["omega_exact"] == expected
    assert report("certify", "-", input=encode(SOLUTION.read_text()))["omega_exact"] == expected
    assert report("verify", "-", input=encode(certificate.read_text()))["omega_exact"] == expected


def test_tiny_negatives_count_as_zero():
    text = json.dumps(load(CASES / "level3-zeros.json"))
    negative = re.sub(r"\b0\.0(?=[,\]])", "-9e-13", text)
    assert negative != text
    assert evaluate("-", input=negative.encode()) == evaluate("-", input=text.encode())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.000203057226", "NaN", "NaN and Infinity"),
        ("0.000203057226", "-Infinity", "NaN and Infinity"),
        ("0.000203057226", '"nan"', 'root[0].alpha[0]: "nan" is not a finite number'),
        ("0.000203057226", "null", "root[0].alpha[0]: expected a number"),
        ("0.000203057226", "-1e-11", "root[0].alpha: entry 0 is negative"),
        ("0.000203057226", "0.1", "root[0].alpha: sums to"),
        ("0.000203057226,", "", "root[0].alpha: has 14 entries, expected 15"),
        ("0.000203057226", "1e999", "limits on digits and exponent"),
        ("0.000203057226", "1e-999", "limit of 400"),
        ("0.000203057226", "0." + "1" * 500, "limit of 400 digits"),
        ("0.05521598", "0.6", "mu: 0.6 is outside"),
        ('"version":1', '"version":2', "install a newer"),
        ('"level":2', '"level":9', "level: 9 is outside the limits"),
        ('"level":2', '"level":5', "43,046,721"),
        ('"q":6', '"q":0', "q: 0 is outside"),
        ('"q":6', '"q":6,"q":5', "q: duplicate key"),
        ('"k":1', '"k":0', "k: must be positive"),
        ('"region":2', '"region":1', "listed twice"),
        ('"axes":"none"', '"axes":"all"', "images of each other"),
        ('"axes":"none"', '"axes":"\\u001b[2J\\u009b"', r"\x1b[2J\xc2\x9b"),
        ('"axes":"none"', '"extraction":"shared"', "needs level 4"),
        ('"children":[0,1', '"children":[1,1', "children[0]: node 1 has shape (0,1,3)"),
    ],
)
def test_bad_solutions_name_the_file_the_place_and_the_cause(old, new, message):
    assert old in SOLUTION.read_text()
    Path("bad.json").write_text(SOLUTION.read_text().replace(old, new, 1))
    for command in (["certify"], ["optimize", "--from"]):
        line = error(*command, "bad.json")
        assert "bad.json: " in line and message in line
    assert os.listdir() == ["bad.json"]


def test_the_wrong_kind_of_file_names_the_right_command(certificate_of):
    assert "`certify`" in error("verify", SOLUTION)
    assert "`verify`" in error("certify", certificate_of(SOLUTION))
    assert "`optimize --recipe`" in error("certify", RELEASED / "recipe.json")
    assert "cut off" in error("verify", "-", input=certificate_of(SOLUTION).read_bytes()[:999])
    assert "is empty" in error("verify", "-", input=b"")
    assert "is a folder" in error("verify", ".")
    assert "No such file" in error("verify", "missing\x1b")
    assert "newer" in error(
        "verify", save({**load(certificate_of(SOLUTION)), "version": 2}, "later")
    )


def sparse_file():
    with open("big", "wb") as file:
        file.truncate(2**30 + 1)


def packed(head, repeated, count, tail=b""):
    """zstd frames may follow each other, so a small file can unpack to any size."""
    per_frame = 2**20 // len(repeated)
    frames = zstd(repeated * per_frame) * (count // per_frame + 1)
    return lambda: Path("big").write_bytes(zstd(head) + frames + zstd(tail))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (sparse_file, "limit of 1073741824 bytes"),
        (packed(b"[", b" ", 2**30), "unpacks to more than"),
        (packed(b'["', b"a", 2**28, b'"]'), "a string, number or gap"),
        (packed(b"", b"[", 10**6), "nesting"),
        (packed(b'{"nodes":[', b"{},", 5 * 10**6, b"{}]}"), "5000000 nodes"),
    ],
)
def test_input_past_a_limit_is_refused_in_little_memory(make, message):
    make()
    for program in ("verify", "certify"):
        assert message in in_little_memory(program, "big")


@pytest.mark.parametrize(
    ("key", "at_limit", "past_limit"),
    [
        ("claim", "9" * 400, "9" * 401),
        ("claim", "1e400", "1e401"),
        ("note", "x" * 2**22, "x" * (2**22 + 1)),
        ("note", json.loads("[" * 31 + "]" * 31), json.loads("[" * 32 + "]" * 32)),
        ("note", dict.fromkeys(range(10_000)), dict.fromkeys(range(10_001))),
        ("q", 6, 10**9 + 1),
        ("q", 6, "1e30"),
        ("level", 2, "1e30"),
    ],
    ids=lambda value: str(value)[:8],
)
def test_each_limit_is_where_the_manual_has_it(certificate_of, key, at_limit, past_limit):
    c = load(certificate_of(SOLUTION))
    run("verify", save({**c, key: at_limit}, "at.json"))
    assert "limit" in error("verify", save({**c, key: past_limit}, "past.json"))


def test_a_gap_and_a_zstd_window_have_limits(certificate_of):
    text = certificate_of(SOLUTION).read_bytes()
    run("verify", "-", input=b" " * 2**22 + text)
    assert "gap is past" in error("verify", "-", input=text + b" " * (2**22 + 9))
    run("verify", "-", input=zstd(text, "--long=27"))
    assert "window is past the limit" in error("verify", "-", input=zstd(text, "--long=28"))


def test_a_small_file_cannot_ask_for_hours(certificate_of):
    c = load(certificate_of(SOLUTION))
    heavy = {**c, "level": 5, "words": "orbits"}
    heavy["nodes"] = [{"shape": [10, 11, 11], "regions": [{}] * 6}] * 2000
    assert "limit on work" in error("verify", save(heavy, "heavy.json"))
    assert "limit of 30 digits" in error("verify", save({**c, "denominator": "1e30"}, "wide.json"))
    c["root"][0]["alpha"] = [f"1/{prime}" for prime in (2, 3, 5, 7, 11)]
    assert "not a whole number" in error("verify", save(c, "coprime.json"), code=1)


def test_what_version_1_wrote_still_opens():
    omega = float(report("verify", RELEASED / "certificate.json.zst")["omega"])
    assert evaluate(RELEASED / "solution.json") == pytest.approx(omega, abs=1e-12)
    assert evaluate(RELEASED / "certificate.json.zst") == pytest.approx(omega, abs=1e-12)
    run("optimize", "--level", 2, "--recipe", RELEASED / "recipe.json")
    subprocess.run(["cp", "-r", RELEASED / "evolution", "."], check=True)
    assert report("evolve", "--out", "evolution", "--children", 1)["children"] == 4


def test_what_release_1_2_added_still_opens():
    folder = ROOT / "tests/released/v1.2"
    assert evaluate(folder / "assembly.json.zst") == pytest.approx(2.3711145081169738, abs=1e-12)
    run("certify", folder / "assembly.json.zst", code=1)
    for name in ("export.npz", "export.npz.xz"):
        assert report("certify", folder / name, "--q", 5)["omega"] == "2.374326064358901"
