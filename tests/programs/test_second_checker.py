"""The Python checker's own logarithm, and its command line."""

import random
import subprocess
import sys
from decimal import Decimal, localcontext

from check_certificate import ONE, entropy, log2
from support import CERTIFICATES, CHECKER, unpacked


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
    assert code(path.read_bytes()) == 2
