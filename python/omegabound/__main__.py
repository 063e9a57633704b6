"""The `omegabound` command, which hands over to one of the four programs."""

import os
import signal
import sys
from pathlib import Path

from omegabound import _core

_PROGRAMS = ("optimize", "certify", "verify", "evolve")
_USAGE = f"""usage: omegabound {"|".join(_PROGRAMS)} [FLAGS]

Finds and proves upper bounds on the matrix multiplication exponent.
Each program has its own --help."""


def main() -> int:
    program, *flags = sys.argv[1:] or [""]
    if program in ("-h", "--help"):
        print(_USAGE)
        return 0
    if program == "--version":
        program, flags = "verify", [program]
    if program not in _PROGRAMS:
        print(_USAGE, file=sys.stderr)
        return 2
    # Python ignores these two, and a program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(Path(_core.__file__).parent / "bin" / program, [program, *flags])


if __name__ == "__main__":
    sys.exit(main())
