"""The rule of which folder may include which, as the compiler enforces it."""

import shlex
import subprocess

import pytest
from support import BIN, load

HEADERS = {
    "common": "common/limits.h",
    "verifier": "verifier/require.h",
    "solution": "solution/orbits.h",
    "exchange": "exchange/limits.h",
    "optimizer": "optimizer/kernels/tables.h",
    "library": "library/sha256.h",
}
FRONT = {"common", "solution", "verifier", "library"}
ALLOWED = {
    "omegabound_common": {"common"},
    "omegabound_verifier": {"common", "verifier"},
    "omegabound_solution": {"common", "solution"},
    "omegabound_exchange": {"common", "solution", "exchange"},
    "omegabound_optimizer": {"common", "solution", "optimizer"},
    "omegabound_library": set(HEADERS),
    "omegabound_report": FRONT,
    "verify": {"common", "verifier"},
    **dict.fromkeys(["omegabound_api", "optimize", "certify", "evolve", "_core"], FRONT),
}


@pytest.mark.parametrize("target", ALLOWED)
def test_a_layer_sees_only_what_it_may(target):
    commands = load(BIN.parent / "compile_commands.json")
    words = shlex.split(next(c["command"] for c in commands if f"/{target}.dir/" in c["command"]))
    compiler = [
        words[0],
        "-std=c++20",
        "-E",
        "-xc++",
        "-",
        *(w for w in words if w.startswith("-I")),
    ]

    def compiles(header):
        source = f'#include "{header}"'.encode()
        return subprocess.run(compiler, input=source, capture_output=True).returncode == 0

    assert {layer for layer, header in HEADERS.items() if compiles(header)} == ALLOWED[target]
