#!/usr/bin/env python3
"""Writes the table and the plot of docs/rectangular.md from the certificates.

With --check it only compares the table with the index, whose claims the tests verify.
"""

import json
import re
import subprocess
import sys
from decimal import ROUND_CEILING, Decimal
from pathlib import Path

from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/rectangular.md"
TABLE = re.compile(r"(?<=<!-- table -->\n).*(?=<!-- end of table -->)", re.S)


def main() -> int:
    check = sys.argv[1:] == ["--check"]
    index = json.loads((ROOT / "certificates/index.json").read_text())["certificates"]
    entries = {entry["file"]: entry for entry in index}
    table = "| k | q | certified | published | gain |\n| --- | --- | --- | --- | --- |\n"
    gains = {}
    for row in json.loads((ROOT / "data/published.json").read_text())["bounds"]:
        if row["k"] == "1":
            continue
        entry = entries[f"rectangular/k{row['k']}.json.zst"]
        path = f"certificates/{entry['file']}"
        if not check:
            subprocess.run(
                ["build/bin/verify", path, "--claim", entry["claim"]],
                cwd=ROOT,
                check=True,
                stdout=subprocess.DEVNULL,
            )
        bound = Decimal(entry["claim"]).quantize(Decimal("1e-7"), ROUND_CEILING)
        gain = gains[float(row["k"])] = float(Decimal(row["bound"]) - bound)
        table += (
            f"| {row['k']} | {entry['q']} | [{bound}](../{path}) | {row['bound']} | {gain:.1e} |\n"
        )
    page = TABLE.sub(lambda _: table, PAGE.read_text())
    if check:
        return int(page != PAGE.read_text())
    PAGE.write_text(page)

    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.subplots()
    axes.loglog(list(gains), list(gains.values()), "o", color="#1d4f91")
    ticks = [0.33, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5]
    axes.set_xticks(ticks, [str(tick) for tick in ticks])
    axes.set_xticks([], minor=True)
    axes.set(xlabel="k", ylabel="published bound less ours")
    axes.grid(alpha=0.3)
    figure.savefig(ROOT / "docs/images/rectangular-gain.png", dpi=110)
    return 0


if __name__ == "__main__":
    sys.exit(main())
