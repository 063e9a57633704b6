"""certify --report and --latex."""

import hashlib
import html
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
from support import CASES, CERTIFICATES, ENVIRONMENT, FAULTS, load, report, run, save


def tags_of(page):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    return tags


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("level3", ["ω ≤ 2.3712753", "Zadeh", "Level 3, 1 XYZ", r"\omega \le 2.3712753"]),
        ("level4-shared", ["Proudfoot", "Round 5", "D / K"]),
        ("rectangular/k2", ["ω(1, 2, 1) ≤ 3.2495", "3.250035"]),
    ],
)
def test_from_a_certificate(name, phrases):
    certificate = CERTIFICATES / f"{name}.json.zst"
    run("certify", certificate, "--report", "page.html")
    assert os.listdir() == ["page.html"]
    page = Path("page.html").read_text()
    for phrase in [*phrases, hashlib.sha256(certificate.read_bytes()).hexdigest()]:
        assert phrase in page
    assert "polyline" not in page


def test_from_a_solution_whose_text_stays_text():
    attack = '<img src=x onerror="alert(1)">'
    run("optimize", "--level", 3)
    solution = load("solution.json")
    solution["search"]["recipe"]["name"] = attack
    run("certify", save(solution, "in.json"), "--out", f"{attack}.zst", "--report", "page.html")
    page = Path("page.html").read_text()
    names = [tag for tag, _ in tags_of(page)]
    assert (names.count("polygon"), names.count("polyline")) == (45, 1)
    assert page.count("&lt;img") == 2
    assert "In floating point" in page and "not at an optimum" not in page
    assert not any({"src", "href"} & set(attributes) for _, attributes in tags_of(page))
    assert "script" not in names


def test_a_point_that_is_no_optimum_says_so():
    run("certify", CASES / "level3-zeros.json", "--report", "page.html")
    assert "not at an optimum" in Path("page.html").read_text()


@pytest.mark.parametrize("k", ["1e-100", "1e-40", "1e-30", "1e-10", "1e10", "1e30", "1e100"])
def test_an_extreme_k_gives_numbers_or_says_that_there_are_none(k: str) -> None:
    solution = {**load(FAULTS / "extreme-k.json"), "k": k}
    run("certify", save(solution, "in.json"), "--report", "page.html")
    page = Path("page.html").read_text()
    assert not re.search(r"\b(nan|inf)\b", page)
    assert ("no multipliers" in page) != ("<td>in Ω</td>" in page)


def paste(command: str) -> None:
    subprocess.run(["bash", "-c", command], env=ENVIRONMENT, stdin=subprocess.DEVNULL, check=True)


AWKWARD_NAMES = ["-a.json", "--json", "-it's $HOME.json", "-a\\n'\nb.json"]


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "-"])
def test_the_command_on_the_page_can_be_pasted(name: str) -> None:
    shutil.copy(CERTIFICATES / "level2.json.zst", f"./{name}")
    run("certify", f"./{name}", "--report", "page.html")
    (command,) = re.findall(r"<pre>(verify .*?)</pre>", Path("page.html").read_text())
    paste(html.unescape(command))


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_the_command_that_a_search_prints_can_be_pasted(name: str) -> None:
    printed = run("optimize", "--level", 2, f"--out={name}").stdout
    paste(printed.split("To prove the bound: ")[1])
    assert Path("certificate.json.zst").exists()


PAPER = r"""\documentclass{amsart}
\newtheorem{theorem}{Theorem}
\begin{document}
\input{bound}
\bibliographystyle{amsplain}
\bibliography{bound}
\end{document}
"""


@pytest.mark.parametrize(
    ("name", "cited"),
    [("level3", "Dupont"), ("level4-shared", "Proudfoot"), ("rectangular/k0.4", "Alman")],
)
def test_the_latex_compiles_and_its_text_stays_text(name, cited):
    hostile = Path("a}\\input{x} $%&#^_~\né.zst")
    shutil.copy(CERTIFICATES / f"{name}.json.zst", hostile)
    assert report("certify", hostile, "--latex", "bound.tex")["bibtex"] == "bound.bib"
    Path("paper.tex").write_text(PAPER)
    latex = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    for command in (latex, ["bibtex", "paper"], latex, latex):
        log = subprocess.run(command, capture_output=True, check=True).stdout
    assert b"undefined" not in log and b"Overfull" not in log
    text = subprocess.run(["pdftotext", "paper.pdf", "-"], capture_output=True, text=True).stdout
    assert hashlib.sha256(hostile.read_bytes()).hexdigest() in text
    assert cited in text and "a}\\input{x}$%&#" in "".join(text.split())
