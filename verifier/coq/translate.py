"""Writes a certificate as the data that Unfold.v reads.

A fault here cannot make a false theorem, whose statement names only the problem and the claim. It
refuses what describes no point at all, and leaves every condition on the point to Coq.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))

import check_certificate as second
from check_certificate import Json, Shape, need, objects, whole, wholes

__all__ = ["Translation", "read_certificate", "second", "translate"]

Data = int | list["Data"]
HIGHEST_LEVEL = 4
WORDS_IN_AN_ARRAY = 10_000
LIMB_BITS = 60


@dataclass
class Translation:
    extraction: str  # The name of the theorem.
    q: int
    level: int
    k: Fraction
    parameters: dict[str, int]  # The theorem's own, by their keys in the file.
    definition: str  # Of `arrays`, in Coq.


def unpacked(data: bytes) -> bytes:
    """By the program zstd, so that no Python package is needed."""
    # Files, since a full pipe on either would block zstd while we wait for its output.
    with tempfile.TemporaryFile() as packed, tempfile.TemporaryFile() as errors:
        packed.write(data)
        packed.seek(0)
        command = ["zstd", "-dc"]
        with subprocess.Popen(command, stdin=packed, stdout=subprocess.PIPE, stderr=errors) as zstd:
            assert zstd.stdout is not None
            text = second.read_within_limit(zstd.stdout, "its unpacked size")
        if zstd.returncode != 0:
            errors.seek(0)
            message = errors.read().decode(errors="replace").strip()
            raise ValueError(f"zstd cannot unpack it: {message}")
    return text


def read_certificate(path: Path) -> Json:
    with path.open("rb") as stream:
        data = second.read_within_limit(stream, "its size")
    if second.is_zstd(data):
        data = unpacked(data)
    file = json.loads(data, parse_int=str, parse_float=str, object_pairs_hook=Json)
    if isinstance(file, Json) and file.get("format") == "omega-conditional":
        raise ValueError("Coq does not check conditional certificates; `verify --conditional` does")
    if not isinstance(file, Json) or file.get("format") != "omega-certificate":
        raise ValueError("it is not an omega-certificate")
    if file.read("version", whole) != 1:
        raise ValueError("it is not of version 1")
    if file.read("level", whole) > HIGHEST_LEVEL:
        raise ValueError("level 5 has 43,046,721 plain words, too many for this checker")
    return file


def listed(key: str, owner: Json, length: int) -> list[int]:
    entries = owner.read(key, wholes)
    need(len(entries) == length, "length", key)
    return entries


def block(region: Json, domain: list[Shape], palindrome: bool) -> Data:
    alpha = listed("alpha", region, len(domain))
    need(not palindrome or alpha == alpha[::-1], "palindrome", "alpha")
    children = listed("children", region, len(domain))
    need(min(children) >= 0, "child-index", "children")
    witness = region.read("witness", second.an_object)
    axes = witness.read("lambda", second.listed)
    need(len(axes) == 3, "layout", "lambda")
    multipliers: list[Data] = []
    for axis, given in enumerate(axes):
        values = sorted({u[axis] for u in domain})
        need(len(wholes(given)) == len(values), "length", "lambda")
        constant = witness.read("lambda0", whole) if axis == 0 else 0
        multipliers.append([values[0], *(each + constant for each in wholes(given))])
    number, weight = region.read("region", whole), region.read("weight", whole)
    return [number, weight, [*alpha], [*children], *multipliers]


def blocks(
    regions: list[Json], domain: list[Shape], group: list[Shape], palindrome: bool
) -> list[Data]:
    numbers = [region.read("region", whole) for region in regions]
    need(all(1 <= number <= 6 for number in numbers), "region", "region")
    need(len(set(numbers)) == len(numbers), "region-twice", "region")
    images = [tuple(g[w] for w in second.REGIONS[n - 1]) for n in numbers for g in group]
    need(len(set(images)) == len(images), "region-images", "region")
    return [block(region, domain, palindrome) for region in regions]


def node(checker: second.Checker, index: int) -> Data:
    given, s = checker.nodes[index], checker.shapes[index]
    rest: list[Data]
    if 0 in s:
        given.has_just("shape", "beta")
        words = second.words_of(sum(s) // 2, next(x for x in s if x), checker.orbits)
        rest = [*listed("beta", given, len(words))]
    elif sum(s) == 4:
        has_roles = checker.theorem.leaves_choose_roles
        given.has_just("shape", "mu", *(["roles"] if has_roles else []))
        rest = [given.read("mu", whole), *(listed("roles", given, 3) if has_roles else [])]
    else:
        given.has_just("shape", "regions")
        domain = second.shapes_within(s, sum(s) // 2)
        # Orbits stand for plain words only where alpha is a palindrome.
        rest = blocks(given.read("regions", objects), domain, second.GROUPS["none"], checker.orbits)
    return [index, sum(s).bit_length() - 1, *s, rest]


def word_classes(checker: second.Checker) -> Iterator[Data]:
    for level in range(2, checker.level + 1):
        length = 2 ** (level - 1)
        index = {
            word: i
            for total in range(2 * length + 1)
            for i, word in enumerate(second.words_of(length, total, checker.orbits))
        }
        for word in product(range(3), repeat=length):
            key = checker.key(word)
            yield [index[key], second.orbit_doublings(key) if checker.orbits else 0]


def machine_words(data: Data) -> Iterator[int]:
    if isinstance(data, list):
        for item in data:
            yield from machine_words(item)
        yield len(data) << 2 | 2
        return
    limbs = max(abs(data).bit_length() - 1, 0) // LIMB_BITS
    yield abs(data) >> LIMB_BITS * limbs << 2 | (data < 0)
    for limb in reversed(range(limbs)):
        yield (abs(data) >> LIMB_BITS * limb) % 2**LIMB_BITS << 2 | 3


def translate(file: Json) -> Translation:
    checker = second.Checker(file)  # Only to read the header and the shapes.
    upward = sorted(range(len(checker.nodes)), key=lambda index: sum(checker.shapes[index]))
    nodes = []
    for index in upward:
        with second.at(f"nodes[{index}]"):
            nodes.append(node(checker, index))
    with second.at("root"):
        shapes = second.shapes_within((2**checker.level,) * 3, 2**checker.level)
        root = blocks(checker.root, shapes, checker.group, False)
    group: Data = [second.REGIONS.index(g) + 1 for g in checker.group]
    words = list(
        machine_words(
            [checker.unit, checker.level, group, list(word_classes(checker)), root, nodes]
        )
    )
    starts = range(0, len(words), WORDS_IN_AN_ARRAY)
    arrays = ["; ".join(map(hex, words[i : i + WORDS_IN_AN_ARRAY])) for i in starts]
    definition = "".join(
        f"Definition part{i} := [| {text} | 0 |]%uint63.\n" for i, text in enumerate(arrays)
    )
    names = "".join(f"part{i} :: " for i in range(len(arrays)))
    definition += f"Definition arrays := ({names}nil)%list.\n"
    return Translation(
        file["extraction"], checker.q, checker.level, checker.k, checker.parameters, definition
    )
