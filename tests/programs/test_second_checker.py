"""The Python checker's own logarithm, and its command line."""

import json
import random
import subprocess
import sys
from decimal import Decimal, localcontext
from pathlib import Path

import check_certificate
import pytest
import translate
from check_certificate import ONE, entropy, log2
from support import CERTIFICATES, CHECKER, ROOT, save, unpacked, zstd


def test_enclosures_contain_the_value_at_1000_bits():
    generator = random.Random(1)
    with localcontext() as context:
        context.prec = 302
        ln2, slack = Decimal(2).ln(), Decimal(10) ** -250
        for bits in range(1, 300, 2):
            for n in (2**bits - 1, 2**bits, 2**bits + 1, generator.getrandbits(bits) + 1):
                low, high = log2(n)
                assert low - slack <= Decimal(n).ln() / ln2 * ONE <= high + slack
                assert high - low < 1000
            masses = [generator.getrandbits(bits) + 1 for _ in range(3)]
            value = -sum(p * p.ln() for p in (Decimal(m) / sum(masses) for m in masses)) / ln2
            low, high = entropy(masses)
            assert low <= value <= high


def test_exit_codes():
    def code(data, *flags):
        command = [sys.executable, "-I", "-S", CHECKER, "-", *flags]
        return subprocess.run(command, input=data, capture_output=True).returncode

    path = CERTIFICATES / "level2.json.zst"
    assert code(unpacked(path), "--claim", "2.3743261") == 0
    assert code(unpacked(path), "--claim", "2.3743260") == 1
    assert code(unpacked(path)[:-20]) == 2
    assert code(path.read_bytes()) == (0 if sys.version_info >= (3, 14) else 2)


def checker(*arguments, flags=()):
    return subprocess.run(
        [sys.executable, *flags, CHECKER, *arguments], capture_output=True, text=True
    )


def test_it_opens_zstd_with_a_module_or_says_how():
    path = CERTIFICATES / "level3.json.zst"
    printed = checker(path).stdout
    assert all(term in printed for term in ("E_G", "E_3", "E_2", "M_Z"))
    if sys.version_info < (3, 14):
        assert "pip install zstandard" in checker(path, flags=["-I", "-S"]).stderr


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda c: c.pop("axes"), "axes (missing)"),
        (lambda c: c.update(words=["plain"]), "'words'"),
        (lambda c: c.update(extraction="third"), "'extraction'"),
        (lambda c: c["nodes"][3].update(note=1), "nodes[3], note"),
        (lambda c: c["root"][0]["witness"].update(y=[0.5]), "root, region 1, witness, y"),
        (lambda c: c["root"][0].update(witness=7), "region 1, witness"),
    ],
)
def test_it_names_the_key_that_it_refuses(change, place):
    certificate = json.loads(unpacked(CERTIFICATES / "level2.json.zst"))
    change(certificate)
    result = checker(save(certificate, "bad.json"))
    assert result.returncode == 1 and place in result.stderr


def test_the_limits_on_size_are_those_of_verify():
    limits = (ROOT / "common/limits.h").read_text()
    power = check_certificate.MOST_BYTES.bit_length() - 1
    for name in ("kFileBytes", "kUnpackedBytes"):
        assert f"{name} = int64_t{{1}} << {power};" in limits


@pytest.mark.parametrize("unpack", [check_certificate.unpacked, translate.unpacked])
def test_unpacking_stops_at_the_limit(monkeypatch, unpack):
    """In this checker, and in the reader for Coq. The limit is on all frames together."""
    monkeypatch.setattr(check_certificate, "MOST_BYTES", 3_000_000)
    frame = zstd(b" " * 1_000_000)
    assert unpack(frame * 3) == b" " * 3_000_000
    # The damage at the end of the second would be named instead, if reading went on that far.
    for packed in (frame * 3 + zstd(b" "), frame * 50 + b"damage"):
        with pytest.raises(ValueError, match="unpacked size is past the limit of 3000000 bytes"):
            unpack(packed)


def test_a_file_past_the_limit_cannot_be_read(monkeypatch, capsys):
    Path("plain.json").write_bytes(unpacked(CERTIFICATES / "level2.json.zst"))
    monkeypatch.setattr(check_certificate, "MOST_BYTES", 100)
    monkeypatch.setattr(sys, "argv", ["check_certificate.py", "plain.json"])
    assert check_certificate.main() == 2
    assert "its size is past the limit of 100 bytes" in capsys.readouterr().err
    with pytest.raises(ValueError, match="its size is past the limit of 100 bytes"):
        translate.read_certificate(Path("plain.json"))
